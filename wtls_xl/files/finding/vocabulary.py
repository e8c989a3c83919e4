"""The words of people's headers.

A new spelling is one more word in its line; letter case and punctuation do not count.
"""

from ...cells.words import meanings

#: Headers that name a column's role outright.
ROLES = meanings(
    {
        "x": "x xi x-value x-ref ref ref-value reference reference-value standard-value referenz referenzwert wzorzec",
        "y": "y yi y-value reading readings indication indicated indicated-value measured-value response anzeige "
        "wskazanie",
        "rho": "rho rho-i rho-xy ρ ρi ρxy rxy corr-xy correl-xy correlation correlation-xy correlation-coefficient "
        "err-corr error-correlation err-correl corr-coeff corr-coef correl-coeff correlation-coeff",
        "cov": "cov-xy covariance-xy",
        "k": "k coverage-factor",
    }
)

#: Words by which a header leans to the reference (below 0) or to the item (above 0); 2 leaves no doubt.
LEANS = {
    word: int(lean)
    for word, lean in meanings(
        {
            "-2": "ref reference standard std master applied true certified known calibrator referenz referenzwert "
            "bezugswert bezugsnormal referencia patrón patron padrão padrao référence étalon etalon aplicado wzorzec "
            "normal vrai vraie verdadero verdadeiro wahr wahrer conventional convencional deadweight dwt sprt prover "
            "tester block",
            "-1": "nominal set setpoint target input soll sollwert nennwert consigne",
            "1": "measured reading readings read output response observed signal istwert messwert ist lectura leitura "
            "lecture medido mesuré lu lue leído lido abgelesen gauge meter instrument",
            "2": "dut uut uuc iut ibc duc eut item indicated indication display displayed prüfling anzeige indicación "
            "indicação objeto appareil customer gerät",
        }
    ).items()
}
#: Words for what an instrument gives, which is seldom the reference.
RESPONSES = meanings(
    {"": "absorbance abs absorbanz extinktion od area height intensity counts adc raw emf fluorescence"}
)
#: With one of these, it names something else of that side.
NO_VALUE = meanings(
    {
        "": "error err deviation dev difference diff correction corr tolerance tol limit id no nr serial date room "
        "ambient lab abweichung fehler resolution range expected ideal"
    }
)
#: Words for a column of what the item should indicate.
NOMINALS = meanings(
    {"": "expected ideal theoretical desired nominal target soll sollwert esperado attendu consigne setpoint"}
)
#: What may stand before, or after, the names of two quantities.
RELATIONS = meanings({"cov": "cov covar covariance kov kovarianz", "rho": "r rho ρ corr correl correlation"})

#: The kinds of uncertainty. A capital U is expanded; "unknown" may be either.
UNCERTAINTIES = meanings(
    {
        "standard": "u uc s σ sig sigma sd std stdev stddev standard-deviation standard-uncertainty "
        "std-uncertainty std-unc se sem sdev stderr std-error standard-error err errs error errors "
        "fehler rsd rse cv d e delta δ standardabweichung",
        "expanded": "expanded-uncertainty exp-uncertainty expanded-unc uexp u95 ci95 95ci ci "
        "erweiterte-messunsicherheit niepewność-rozszerzona",
        "unknown": "uncertainty uncertainties uncert unc ± +/ unsicherheit messunsicherheit niepewność incertitude",
        "variance": "var variance u2 s2 σ2 sigma2 varianz",
        "weight": "w wt wgt weight weights gewicht waga",
    }
)
#: Of those, the ones that need their quantity's name after them, as in dx: alone they are other things.
ONLY_BEFORE_A_NAME = {"d", "e", "delta", "δ", "w", "wt", "weight", "gewicht", "waga", "ci", "u2", "s2"}
DELTAS = {"delta", "δ"}
#: The ones that may also be an error of indication, y − x.
MAY_BE_A_DIFFERENCE = {"err", "error", "errors", "fehler", "d", "e", *DELTAS}
#: The ones for the scatter of single readings, which is not the uncertainty of their mean.
STANDARD_DEVIATIONS = {
    "s",
    "sd",
    "std",
    "stdev",
    "stddev",
    "sdev",
    "standarddeviation",
    "standardabweichung",
    "rsd",
    "cv",
}
#: Headers of how many readings a mean has.
COUNTS = meanings({"": "n count number-of-readings no-of-readings n-readings n-obs replicates repeats anzahl"})
#: The ones that are relative by their nature.
RELATIVE = {"rsd", "rse", "cv"}
#: Words that may stand beside any of them.
QUALIFIERS = meanings({"absolute": "abs absolute", "relative": "rel relative", "": "of in on total combined"})
#: What a multiple such as 2σ may be written with.
SIGMAS = ("sigma", "sig", "sem", "std", "rsd", "rse", "sd", "se", "s.d.", "s.e.", "σ", "s")
MULTIPLES = {"one": 1.0, "two": 2.0, "three": 3.0}

#: Parts of a header that say that a column holds uncertainties, though not whose or of what kind.
HINTS_OF_UNCERTAINTY = (
    r"^[uUsσ±]$|^MU\b|^[uU][\W_²2]|±|\+/?-|σ|(?i:(?<![a-z])unc|uncert|(?<![a-z])err|err(?:or)?s?$|st(?:an)?d.*dev|sigma|"
    r"unsich|niepew|incert|scatter|streu)"
)
HINTS_OF_CORRELATION = r"(?i)^[rpñс?\ufffd](?:[\W_]*x[\W_]*y\W*)?$|rho|ρ|[ck]orr?el|^corr?\b|cov"

#: Words for columns that are plainly none of the fit's, and what they are.
OTHERS = meanings(
    {
        "number": "no nr num number # lp i index idx id row run cycle repeat rep replicate trial point pt step "
        "sample serial",
        "conditions": "humidity rh room ambient amb air lab barometric feuchte luftfeuchte wilgotność temperature "
        "temp pressure",
        "time": "date time timestamp day year hour datum zeit data",
        "result": "fit fitted predicted calc calculated residual residuals slope intercept correction deviation "
        "difference diff mean average avg lower upper min max range count n nominal setpoint target",
    }
)
MEANS = meanings({"": "mean average avg mittelwert"})
#: The columns of raw readings.
SERIES = meanings(
    {
        "point": "point pt point-no calibration-point step level set-point setpoint nominal punkt",
        "direction": "direction dir series richtung kierunek",
        "stage": "state stage condition status adjustment",
    }
)
#: Headers of the value that the procedure calls for. The second kind may also head what the item should indicate.
SET_POINTS = meanings(
    {
        "set point": "set-point setpoint set-value",
        "perhaps": "nominal nominal-value target target-value soll sollwert nennwert consigne point calibration-point "
        "test-point level",
    }
)
#: Words for a value that was set on the item itself, or on a source.
SET_WORDS = meanings({"": "set setting target preset eingestellt einstellwert"})
TORQUES = meanings({"": "torque drehmoment couple"})
#: Words for a column that tells the points of one item apart, or the pieces of a set.
TELLS_APART = meanings(
    {
        "condition": "frequency freq frequenz position pos orientation wavelength",
        "piece": "serial sn seriennummer id ident identification marking",
    }
)
REPEATS = meanings({"": "run series cycle trial repeat rep replicate measurement meas value r m x y as"})
#: Columns that need no warning when they are not used.
INCIDENTAL = meanings(
    {
        "time": "date time timestamp datetime day hour datum zeit uhrzeit data czas fecha hora heure",
        "operator": "operator technician tech initials user by who prüfer bearbeiter",
        "remark": "remark remarks note notes comment comments bemerkung bemerkungen kommentar uwagi",
        "room": "room ambient amb lab laboratory humidity barometric atmospheric environment raum raumtemperatur "
        "umgebung umgebungstemperatur feuchte luftfeuchte luftdruck wilgotność",
    }
)
#: Words for a column that would change the readings or the reference, if it were applied.
CORRECTIONS = meanings(
    {
        "": "correction corrections corr corrected korrektur korrektion poprawka bias offset tare tara zero factor "
        "multiplier scale"
    }
)
REFERENCES = meanings({"": "ref reference std standard referenz normal wzorzec x"})
#: Words for what rows or columns may differ in, and then are not repeats.
SETTINGS = meanings(
    {
        "range": "range function bereich messbereich funktion mode",
        "setting": "channel ch kanal sensor probe dut uut item device instrument serial sn position pos orientation "
        "frequency freq gain axis phase unit id sample specimen",
    }
)
#: The columns of raw readings that say which range a row is of, what its point is called, and how it is judged.
ROW_COLUMNS = meanings(
    {
        "function": "function funktion",
        "range": "range messbereich bereich function-and-range function/range",
        "label": "label point-name point-label bezeichnung",
        "tolerance": "tolerance tol tolerance± ±tolerance mpe limit± toleranz permissible-error max-error",
        "lower": "lower-limit low-limit lower-tolerance tolerance-lower lsl min-limit untere-grenze",
        "upper": "upper-limit high-limit upper-tolerance tolerance-upper usl max-limit obere-grenze",
    }
)
#: The further columns of later readings.
SAMPLE_COLUMNS = meanings(
    {
        "dilution": "dilution-factor dilution df dil dil-factor verdünnung verdünnungsfaktor",
        "u_dilution": "u(dilution-factor) u(dilution) u(df) u-of-dilution-factor",
        "range": "range",
        "zero": "zero zero-reading blank blank-reading",
    }
)
UNIT_COLUMNS = meanings({"": "unit units einheit jednostka"})
SUMMARIES = meanings(
    {
        "": "total totals subtotal grand-total sum sums somme soma media média moyenne summe suma razem "
        "mean average avg mittelwert średnia Σ sd stdev"
    }
)
