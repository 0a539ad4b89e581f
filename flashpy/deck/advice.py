"""What to write in place of words that are not keywords."""

# Words from papers and other programs, and the keyword to suggest for each.
USUAL_WORDS = {
    word: keyword
    for keyword, words in {
        "INFLOW": "FLUX, INFILTRATION, IRRIGATION",
        "OUTFLOW": "EVAPORATION",
        "TOTAL OUTFLOW": "PUMPING, PUMPING RATE",
        "HEAT INFLOW": "HEAT FLUX",
        "SATURATED CONDUCTIVITY": "K, KS, KSAT, HYDRAULIC CONDUCTIVITY, PERMEABILITY",
        "SATURATED WATER CONTENT": "POROSITY, THETAS, QS",
        "RESIDUAL WATER CONTENT": "THETAR, QR",
        "PORE CONNECTIVITY": "L",
        "ALTITUDE": "ELEVATION",
    }.items()
    for word in words.split(", ")
}
