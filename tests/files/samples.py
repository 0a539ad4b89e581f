"""Synthetic weather in the layouts of its providers. The headers are theirs; no number is a measurement."""

from datetime import date, datetime, timedelta

import numpy as np

COUNT = 60
DAYS = [date(2021, 6, 1) + timedelta(day) for day in range(COUNT)]
YEAR = [date(2021, 1, 1) + timedelta(day) for day in range(365)]
_WAVE = np.sin(np.arange(COUNT)).round(1)
RAIN = np.array([0, 0, 4.5, 0, 12.3, 0.2] * 10)
HIGH, LOW, DEW = 24 + 4 * _WAVE, 12 - 2 * _WAVE, 8 + _WAVE
HUMIDITY, VAPOUR, WIND, SUNSHINE = 65 + 10 * _WAVE, 12 + _WAVE, 4 + _WAVE, 8 + 4 * _WAVE
SUN, PAN, DEMAND = 20 + 5 * _WAVE, 8 + _WAVE, 4 + _WAVE


def rows(header, form, days=DAYS):
    """`form` is a format for one row, whose fields are the names above in lower case."""
    series = {name.lower(): each for name, each in globals().items() if isinstance(each, np.ndarray)}
    lines = [
        form.format(day=day, **{name: round(float(each[index % COUNT]), 3) for name, each in series.items()})
        for index, day in enumerate(days)
    ]
    return "\n".join([header, *lines]) + "\n"


def hourly(header, row, count=72):
    """`row` gives the cells after the time, from the hours since the first."""
    times = (datetime(2021, 6, 1) + timedelta(hours=hour) for hour in range(count))
    return "\n".join([header, *(f"{time:%Y-%m-%dT%H:%M},{row(hour)}" for hour, time in enumerate(times))])


DWD = rows(
    "STATIONS_ID;MESS_DATUM;QN_3;  FX;  FM;QN_4; RSK;RSKF; SDK;SHK_TAG;  NM; VPM;  PM; TMK; UPM; TXK; TNK; "
    "TGK;eor",
    "       9999;{day:%Y%m%d};   10;  11.5;{wind:6};    3;{rain:6};   6;{sunshine:9.3f};   0;   "
    "4.5;{vapour:6};    -999;   18.0;{humidity:8};{high:7};{low:7};-999;eor",
)
DWD_GAUGE = rows(
    "STATIONS_ID;MESS_DATUM;QN_6;  RS; RSF;SH_TAG;NSH_TAG;eor",
    "9999;{day:%Y%m%d};    3;{rain:6};   6;   0;-999;eor",
)
_CANADA = (
    '"Date/Time","Year","Month","Day","Data Quality","Max Temp (°C)","Max Temp Flag","Min Temp (°C)","Min '
    'Temp Flag","Mean Temp (°C)","Mean Temp Flag","Heat Deg Days (°C)","Heat Deg Days Flag","Total Rain '
    '(mm)","Total Rain Flag","Total Snow (cm)","Total Snow Flag","Total Precip (mm)","Total Precip '
    'Flag","Snow on Grnd (cm)","Snow on Grnd Flag","Spd of Max Gust (km/h)","Spd of Max Gust Flag"',
    '"{day}","{day:%Y}","{day:%m}","{day:%d}","†","{high}","","{low}","","18.0","","0.0","",'
    '"0.0","T","{rain}","","{rain}","","3","","<31",""',
)
CANADA = rows(
    '\ufeff"Longitude (x)","Latitude (y)","Station Name","Climate ID",' + _CANADA[0],
    '"-75.00","50.00","NOWHERE A","9999999",' + _CANADA[1],
)
CANADA_TITLED = rows(
    '"Station Name","NOWHERE A"\n"Latitude","50.00"\n"Longitude","-75.00"\n"Elevation","45.00"\n\n"Legend"\n'
    '"A","Accumulated"\n"T","Trace"\n\n' + _CANADA[0],
    _CANADA[1],
)
OPEN_METEO_TITLE = (
    "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
    "50.0,8.0,38.0,0,GMT,GMT\n\n"
)
OPEN_METEO = rows(
    f"{OPEN_METEO_TITLE}time,weather_code (wmo code),temperature_2m_max (°C),temperature_2m_min "
    "(°C),rain_sum (mm),snowfall_sum (cm),precipitation_sum (mm),precipitation_hours (h),wind_speed_10m_max "
    "(km/h),wind_speed_10m_mean (mp/h),dew_point_2m_mean (°C),shortwave_radiation_sum (MJ/m²),sunrise "
    "(iso8601)",
    "{day},3,{high},{low},0.1,0.7,{rain},2.0,30.1,{wind},{dew},{sun},{day}T04:10",
)
OPEN_METEO_SIX = rows(
    f"{OPEN_METEO_TITLE}time,temperature_2m_max (°C),temperature_2m_min (°C),precipitation_sum (mm),"
    "rain_sum (mm),et0_fao_evapotranspiration (mm)",
    "{day},{high},{low},{rain},{rain},{demand}",
)
OPEN_METEO_HOURLY = hourly(
    f"{OPEN_METEO_TITLE}time,temperature_2m (°C),dew_point_2m (°C),precipitation (mm),rain (mm),"
    "wind_speed_10m (kn),shortwave_radiation (W/m²)",
    lambda hour: f"15,8,{5 * (hour == 12)},{5 * (hour == 12)},6,{400 * (6 < hour % 24 < 19)}",
)
SILO_APSIM = rows(
    "[weather.met.weather]\n!station name = NOWHERE\nlatitude = 50.00  (DECIMAL DEGREES)\n"
    "tav = 18.80 (oC) ! synthetic\n!\nyear  day radn  maxt   mint  rain  evap    vp   code\n"
    " ()   () (MJ/m^2) (oC)  (oC)  (mm)  (mm) (hPa)     ()",
    "{day:%Y %j} {sun:6} {high:5} {low:5} {rain:5} {pan:5} {vapour:5} 222222",
)
_SILO_STANDARD = (
    '"17701231" 365 31/12/1770 -99.9 999 -99.9 999 9999.9 999 999.9 999 999.9  999 999.9 999 '
    "9999.9 9999.9{}\n"
    '""\n" Synthetic"\n" "\n" * Data Drill for Lat, Long: 50.00 140.00 (DECIMAL DEGREES), 50 00\'N"\n'
    '" * Elevation:  69m "\n" "\n'
    "Date       Day Date2      T.Max Smx T.Min Smn Rain   Srn  Evap Sev Radn   Ssl VP    Svp "
    "RHmaxT RHminT{}\n"
    "(yyyymmdd)  () (ddmmyyyy)  (oC)  ()  (oC)  ()   (mm)  ()  (mm)  () (MJ/m2) () (hPa)  ()   (%)    (%){}",
    "{day:%Y%m%d   %j} {day.day:2}-{day:%m-%Y} {high:5}  25 {low:5}  25 {rain:6}  25 {pan:5}  25 {sun:5}   "
    "25 {vapour:5}  25   45.0   90.0",
)
SILO_STANDARD = rows(_SILO_STANDARD[0].format("", "", ""), _SILO_STANDARD[1])
SILO_FAO56 = rows(
    _SILO_STANDARD[0].format(" 9999.9", "  FAO56", "    (mm)"), _SILO_STANDARD[1] + " {demand:6}"
)
SILO_CSV = (
    rows(
        "station,YYYY-MM-DD,daily_rain,daily_rain_source,max_temp,max_temp_source,min_temp,min_temp_source,"
        "vp,vp_source,evap_pan,evap_pan_source,radiation,radiation_source,metadata",
        '9999,{day},{rain:7},0,{high:5},0,{low:5},25,{vapour:5},0,{pan:5},25,{sun:5},42,""',
    )
    + '9999,,,,,,,,,,,,,,"dataset=synthetic"\n'
)
KNMI_GAUGE = "KNMI (synthetic)\nRD = precipitation in 0.1 mm\n\nSTN,YYYYMMDD,   RD,   SX,\n" + "".join(
    f"999,{day:%Y%m%d},{10 * rain:5.0f},    0,\n" for day, rain in zip(DAYS, RAIN, strict=True)
)
PYDAYMET = rows(
    "time,dayl (s),prcp (mm/day),srad (W/m2),swe (kg/m2),tmax (degrees C),tmin (degrees C),vp (Pa)",
    "{day},54000,{rain},400,0,{high},{low},1200",
)
# The gauge is not read on the three days before 5 June, and the row of 3 June is absent.
NOAA = (
    '"STATION","DATE","DAPR","MDPR","PRCP"\n"US1","2021-06-01",,,"0.10"\n"US1","2021-06-02",,,\n'
    '"US1","2021-06-04",,,\n"US1","2021-06-05","4","2.00",\n"US1","2021-06-06",,,"0.30"\n'
)
NOAA_PAN = rows(
    '"STATION","DATE","EVAP","PRCP","TMAX","TMIN"', '"US1","{day}","{pan}","{rain}","{high}","{low}"'
)
