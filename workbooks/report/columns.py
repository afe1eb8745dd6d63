"""How each column of a portfolio's results is headed and formatted, in reports and templates."""

from workbooks.layout import Column, style

COLUMNS = {
    "id": Column("Id"),
    "product": Column("Product"),
    "group": Column("Group", wrap=True),
    "rate": Column("Technical rate", style.PERCENT),
    "year": Column("Year", style.WHOLE),
    "age": Column("Age", style.WHOLE),
    "count": Column("Policies", style.COUNT),
    "premium": Column("Premium", style.ROUND_MONEY),
    "reserve": Column("Reserve", style.ROUND_MONEY),
    "fwd_duration": Column("Forward-rate duration", style.RATIO),
    "fwd_convexity": Column("Forward-rate convexity", style.RATIO),
    "bio_duration": Column("Biometric duration", style.RATIO),
    "bio_convexity": Column("Biometric convexity", style.RATIO),
    "combined_duration": Column("Combined duration", style.RATIO),
    "combined_convexity": Column("Combined convexity", style.RATIO),
    "reserve_shifted": Column("Reserve after both changes", style.ROUND_MONEY),
    "modified_duration": Column("Modified duration", style.YEARS),
    "zzr_estimate": Column("ZZR by duration", style.ROUND_MONEY),
    "zzr": Column("ZZR", style.ROUND_MONEY),
    "mean_rate": Column("Mean rate", style.FINE_PERCENT),
    "mean_rate_after_zzr": Column("Mean rate after ZZR", style.FINE_PERCENT),
    "sicherungsbedarf": Column("Sicherungsbedarf", style.ROUND_MONEY),
    "reference_rate": Column("Reference rate", style.PERCENT),
    "change": Column("Change", style.ROUND_MONEY),
    "rate_effect": Column("Effect of the rate shift", style.ROUND_MONEY),
    "mortality_effect": Column("Effect of the mortality change", style.ROUND_MONEY),
}
