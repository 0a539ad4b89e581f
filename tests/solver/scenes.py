"""One section with nearly every feature, for the tests of the core."""

WEATHER = """date,precipitation [mm],maximum temperature [C],minimum temperature [C],mean humidity [%],\
wind speed [m/s],solar radiation [MJ/m2/day]
2001-06-01,3,25,10,50,2,20
2001-06-02,0,25,10,50,2,20
"""

SECTION = """
    UNITS m, days
    GRID x FROM 0 TO 1 WITH 3 ELEMENTS
    GRID depth FROM 0 TO 1 WITH 6 ELEMENTS GROWING 1.3
    MATERIAL upper
      TEXTURE loam
      SPECIFIC STORAGE 1e-3
      ANISOTROPY RATIO 0.3
      ANISOTROPY ANGLE 25
      THERMAL MODEL johansen
      SOLID CONDUCTIVITY 3 W/m/K
      HEAT CAPACITY MODEL de vries
      FREEZING clapeyron
    END
    MATERIAL lower
      TEXTURE clay
      THERMAL CONDUCTIVITY 1.2 W/m/K
      FROZEN THERMAL CONDUCTIVITY 2 W/m/K
      HEAT CAPACITY 2500 kJ/m3/K
      FROZEN HEAT CAPACITY 1900 kJ/m3/K
      FREEZING exponential
      FREEZING RANGE 1 K
    END
    ZONE upper
    ZONE lower WHERE depth FROM 0.5 TO 1
    FRACTURE crack FROM 0, 0 TO 0, 1
      APERTURE 0.1 mm
    END
    VEGETATION grass
      COVER 0.5
      ROOT DEPTH 0.4
    END
    INITIAL PRESSURE HEAD -1
    BOUNDARY surface ON top
      WEATHER FROM "weather.csv"
      LATITUDE 45
      VEGETATION grass
      PONDING LIMIT 0.5
    END
    BOUNDARY base ON bottom
      FREE DRAINAGE
      {base}
    END
    BOUNDARY stream ON right WHERE depth FROM 0.3 TO 0.8
      PRESSURE HEAD 0.2
      {stream}
    END
    {rest}
"""
WATER = {"base": "", "stream": "", "rest": "SOLVE water FOR 1 day"}
COUPLED = {
    "base": "CONVECTION 5 W/m2/K TO 4 C",
    "stream": "INFLOW TEMPERATURE 12",
    "rest": "INITIAL TEMPERATURE 3\nWATER\nVISCOSITY FOLLOWS TEMPERATURE\nEND\n"
    "SOLVE water AND heat AND vapour FOR 1 day",
}
