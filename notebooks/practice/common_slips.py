"""Diagnoses of the mistakes that occur in more than one lesson."""

F_FOR_R = "That looks like the probability of failure, $F$. The question asks for survival, $R = 1 - F$."
R_FOR_F = "That looks like the probability of survival, $R$. The question asks for failure, $F = 1 - R$."
F_FOR_R_GOAL = "It looks as if the fraction that fails and the fraction that survives are exchanged."
MTTF_FOR_RATE = "That looks like the MTTF where the rate belongs. Each is the reciprocal of the other."
RATE_FOR_MTTF = "That looks like a failure rate. The question asks for a time, its reciprocal."
DAYS_FOR_HOURS = "It looks as if a time went in as days while the rate is per hour. Use one unit for both."
SCALE_SHAPE_SWAPPED = (
    r"It looks as if scale and shape are swapped. The scale $\theta$ is a time and divides $t$; "
    r"the shape $\beta$ has no unit and is the exponent."
)
SHAPE_IGNORED = "That treats the hazard as constant, which it is only when the Weibull shape is 1."
SERIES_FOR_PARALLEL = (
    "That looks like the series formula, which needs every unit to work. Here one working unit is enough."
)
PARALLEL_FOR_SERIES = (
    "That looks like the parallel formula, where one working part is enough. Here every part is needed."
)
ACTIVE_FOR_STANDBY = (
    "That is the result for units that all run at once. A cold spare does not age as it waits."
)
SPARES_FOR_TOTAL = "That looks like the number of spares. The question counts all units, the first included."
TOTAL_FOR_SPARES = "That looks like the total number of units. The question counts only the spares."
SURVIVORS_LEFT_OUT = (
    "It looks as if the survivors were left out. The time that they ran without failing also counts."
)
OPEN_SHORT_SWAPPED = (
    "It looks as if open and short are swapped. Open means that there is no path; "
    "short means that there is a path which cannot be broken."
)
ROUNDED_EARLY = (
    "It looks as if a value was rounded too early, and the next step made the error larger. "
    "Keep every digit until the end."
)
ROUNDED_STEPS = "Rounding the earlier steps gives that value. It is safer to round only at the end."
RARE_EVENT = (
    r"That uses $F \approx \lambda t$, which holds only while $\lambda t$ is very small. Use the exponential."
)
