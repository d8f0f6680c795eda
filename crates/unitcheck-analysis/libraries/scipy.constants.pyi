# Physical constants. One with a value is also the size of a unit.
c: "m/s" = 299792458.0
speed_of_light: "m/s" = 299792458.0
speed_of_sound: "m/s"
g: "m/s^2" = 9.80665
G: "m^3/(kg*s^2)"
gravitational_constant: "m^3/(kg*s^2)"
h: "J*s"
Planck: "J*s"
hbar: "J*s"
e: "C" = 1.602176634e-19
elementary_charge: "C" = 1.602176634e-19
k: "J/K"
Boltzmann: "J/K"
N_A: "1/mol"
Avogadro: "1/mol"
R: "J/(mol*K)"
gas_constant: "J/(mol*K)"
sigma: "W/(m^2*K^4)"
Stefan_Boltzmann: "W/(m^2*K^4)"
Wien: "m*K"
Rydberg: "1/m"
mu_0: "N/A^2"
epsilon_0: "F/m"
m_e: "kg" = 9.1093837139e-31
electron_mass: "kg" = 9.1093837139e-31
m_p: "kg"
proton_mass: "kg"
m_n: "kg"
neutron_mass: "kg"
m_u: "kg" = 1.66053906892e-27
atomic_mass: "kg" = 1.66053906892e-27
alpha: "1"
fine_structure: "1"

# Sizes of units
acre: Size["m^2"] = 4046.8564224
angstrom: Size["m"] = 1e-10
arcmin: Size["rad"] = 0.0002908882086657216
arcminute: Size["rad"] = 0.0002908882086657216
arcsec: Size["rad"] = 4.84813681109536e-06
arcsecond: Size["rad"] = 4.84813681109536e-06
astronomical_unit: Size["m"] = 149597870700.0
atm: Size["Pa"] = 101325.0
atmosphere: Size["Pa"] = 101325.0
au: Size["m"] = 149597870700.0
bar: Size["Pa"] = 100000.0
barrel: Size["m^3"] = 0.158987294928
bbl: Size["m^3"] = 0.158987294928
blob: Size["kg"] = 175.12683524647636
Btu: Size["J"] = 1055.05585262
Btu_IT: Size["J"] = 1055.05585262
Btu_th: Size["J"] = 1054.3502644888888
calorie: Size["J"] = 4.184
calorie_IT: Size["J"] = 4.1868
calorie_th: Size["J"] = 4.184
carat: Size["kg"] = 0.0002
day: Size["s"] = 86400.0
degree: Size["rad"] = 0.017453292519943295
dyn: Size["N"] = 1e-05
dyne: Size["N"] = 1e-05
electron_volt: Size["J"] = 1.602176634e-19
erg: Size["J"] = 1e-07
eV: Size["J"] = 1.602176634e-19
fermi: Size["m"] = 1e-15
fluid_ounce: Size["m^3"] = 2.95735295625e-05
fluid_ounce_imp: Size["m^3"] = 2.84130625e-05
fluid_ounce_US: Size["m^3"] = 2.95735295625e-05
foot: Size["m"] = 0.3048
gallon: Size["m^3"] = 0.003785411784
gallon_imp: Size["m^3"] = 0.00454609
gallon_US: Size["m^3"] = 0.003785411784
grain: Size["kg"] = 6.479891e-05
gram: Size["kg"] = 0.001
hectare: Size["m^2"] = 10000.0
horsepower: Size["W"] = 745.69987158227
hour: Size["s"] = 3600.0
hp: Size["W"] = 745.69987158227
inch: Size["m"] = 0.0254
Julian_year: Size["s"] = 31557600.0
kgf: Size["N"] = 9.80665
kilogram_force: Size["N"] = 9.80665
kmh: Size["m/s"] = 0.2777777777777778
knot: Size["m/s"] = 0.5144444444444445
lb: Size["kg"] = 0.45359237
lbf: Size["N"] = 4.4482216152605
light_year: Size["m"] = 9460730472580800.0
liter: Size["m^3"] = 0.001
litre: Size["m^3"] = 0.001
long_ton: Size["kg"] = 1016.0469088
mach: Size["m/s"] = 340.5
metric_ton: Size["kg"] = 1000.0
micron: Size["m"] = 1e-06
mil: Size["m"] = 2.54e-05
mile: Size["m"] = 1609.344
minute: Size["s"] = 60.0
mmHg: Size["Pa"] = 133.32236842105263
mph: Size["m/s"] = 0.44704
nautical_mile: Size["m"] = 1852.0
ounce: Size["kg"] = 0.028349523125
oz: Size["kg"] = 0.028349523125
parsec: Size["m"] = 3.085677581491367e16
point: Size["m"] = 0.00035277777777777776
pound: Size["kg"] = 0.45359237
pound_force: Size["N"] = 4.4482216152605
psi: Size["Pa"] = 6894.757293168361
pt: Size["m"] = 0.00035277777777777776
short_ton: Size["kg"] = 907.18474
slinch: Size["kg"] = 175.12683524647636
slug: Size["kg"] = 14.593902937206364
stone: Size["kg"] = 6.35029318
survey_foot: Size["m"] = 0.3048006096012192
survey_mile: Size["m"] = 1609.3472186944373
ton_TNT: Size["J"] = 4184000000.0
torr: Size["Pa"] = 133.32236842105263
troy_ounce: Size["kg"] = 0.0311034768
troy_pound: Size["kg"] = 0.3732417216
u: Size["kg"] = 1.66053906892e-27
week: Size["s"] = 604800.0
yard: Size["m"] = 0.9144
year: Size["s"] = 31536000.0

# Prefixes and other bare numbers
atto = 1e-18
centi = 0.01
deci = 0.1
degree_Fahrenheit = 0.5555555555555556
deka = 10.0
exa = 1e18
exbi = 1152921504606846976
femto = 1e-15
gibi = 1073741824
giga = 1000000000.0
golden = 1.618033988749895
golden_ratio = 1.618033988749895
hecto = 100.0
kibi = 1024
kilo = 1000.0
mebi = 1048576
mega = 1000000.0
micro = 1e-06
milli = 0.001
nano = 1e-09
pebi = 1125899906842624
peta = 1000000000000000.0
pi = 3.141592653589793
pico = 1e-12
quecto = 1e-30
quetta = 1e30
ronna = 1e27
ronto = 1e-27
tebi = 1099511627776
tera = 1000000000000.0
yobi = 1208925819614629174706176
yocto = 1e-24
yotta = 1e24
zebi = 1180591620717411303424
zepto = 1e-21
zero_Celsius = 273.15
zetta = 1e21
