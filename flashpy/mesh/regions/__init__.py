"""Triangles in polygon regions: shapes → linework → sizes → nodes → triangles → surface layers."""
