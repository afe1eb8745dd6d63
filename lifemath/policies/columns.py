"""The columns of the policy table. German words are capitalised, and the first is the usual one."""

from dataclasses import replace
from typing import Any

from lifemath.inputs.fields import Field, Unit
from lifemath.inputs.tariff_fields import POLICY_COST_FIELDS


def _field(name: str, synonyms: str, help: str, unit: Unit | None = None, **more: Any) -> Field:
    """Optional, and text unless it has a `unit`."""
    listed = synonyms.split(", ")
    return Field(name, listed, unit is not None, False, unit=unit or "", help=help, **more)


_REQUIRED = (
    _field(
        "id",
        "Vertrag, Police, Vertragsnummer, Vertragsnr, Vertrags-ID, Policennummer, Policennr, "
        "Versicherungsnummer, Versicherungsscheinnummer, VSNR, policy, policy id, "
        "policy number, policy no, contract id",
        "Any text.",
        fallbacks=("Nr", "Nummer", "Versicherungsschein", "VNR", "contract", "contract number"),
    ),
    _field(
        "product",
        "Produkt, Versicherungsart, Tarifart, Produktart, product type",
        "endowment, term, pure_endowment, whole_life, annuity or term_fix, or a German name. "
        "With a basis, also survivor_annuity.",
        fallbacks=("Tarif",),
    ),
    _field(
        "table",
        "Tafel, Sterbetafel, Ausscheideordnung, life table, mortality table",
        "The tariff's life table: a built-in one, or the name of one that you supply.",
    ),
    _field(
        "entry_age",
        "Eintrittsalter, Beginnalter, Alter bei Beginn, issue age, age at entry",
        "Whole years.",
        "years",
    ),
    _field(
        "term",
        "Laufzeit, Versicherungsdauer, Vertragsdauer, Vertragslaufzeit, policy term",
        "Years from the start, any deferral included; or lifelong (lebenslang).",
        "years",
        fallbacks=("Dauer",),
        default="lifelong",
    ),
    _field(
        "elapsed",
        "Abgelaufen, Abgelaufene Dauer, Bestandsdauer, Abgelaufene Jahre, Abgelaufene Zeit, "
        "Abgelaufene Laufzeit, Abgelaufene Versicherungsdauer, Verstrichen, Verstrichene Jahre, "
        "Verstrichene Zeit, Vergangen, Vergangene Jahre, Vertragsalter, years elapsed, "
        "years in force",
        "Years from the start to the valuation date, with any fraction.",
        "years",
    ),
    _field(
        "benefit",
        "Versicherungssumme, Leistung, VS, Versicherungsleistung, sum insured, sum assured",
        "The sum insured, or the yearly annuity.",
        "amount",
        fallbacks=("Summe", "Jahresrente", "annuity", "annual annuity", "yearly annuity"),
    ),
    _field(
        "rate",
        "Rechnungszins, Zinssatz, Garantiezins, technical rate, interest rate, interest",
        "The technical rate.",
        "share",
        fallbacks=("Zins",),
    ),
)
_OPTIONAL = (
    _field(
        "premium",
        "Beitrag, Prämie, Jahresbeitrag, Jahresprämie, annual premium, yearly premium",
        "The yearly total; gross if there are costs.",
        "amount",
        fallbacks=(
            *("Bruttojahresbeitrag", "Jahresbruttobeitrag", "Bruttojahresprämie"),
            *("Jahresbruttoprämie", "Jahresbeitrag brutto", "Jahresprämie brutto"),
            *("Bruttobeitrag", "Bruttoprämie", "Beitrag brutto", "Prämie brutto"),
            *("Tarifbeitrag", "Tarifprämie", "Versicherungsbeitrag", "Versicherungsprämie"),
            *("annual gross premium", "gross annual premium", "gross premium", "office premium"),
        ),
        default="what makes the reserve zero at the start",
    ),
    _field(
        "premium_term",
        "Beitragsdauer, Beitragszahlungsdauer, Beitragszahldauer, Zahlungsdauer, Prämiendauer, "
        "Prämienzahlungsdauer, Prämienzahldauer, paying term",
        "The years in which premiums are due; 1 for a single premium.",
        "years",
        default="the term; for an annuity the deferral, and at least 1",
    ),
    _field(
        "deferral",
        "Aufschub, Aufschubzeit, Aufschubdauer, Aufschubfrist, deferment",
        "Years until an annuity starts.",
        "years",
        default=0.0,
    ),
    _field(
        "count",
        "Anzahl, Stück, Stückzahl, Anzahl Verträge, policy count",
        "Multiplies the amounts in the results.",
        "",
        default=1.0,
    ),
    _field(
        "group",
        "Gruppe, Bestandsgruppe, Teilbestand, Segment",
        "A label for totals.",
        default="none",
    ),
    _field(
        "birth_year",
        "Geburtsjahr, Jahrgang, year of birth",
        "For a generation table. No built-in table is one.",
        "",
        default="none",
    ),
    *POLICY_COST_FIELDS,
    _field(
        "frequency",
        "Zahlweise, Zahlungsweise, Beitragszahlweise, payment frequency",
        "Instalments a year of premiums and annuity: 12, monthly or monatlich, and so on; or "
        "single (einmalig).",
        default=1.0,
    ),
    _field(
        "annuity_frequency",
        "Rentenzahlweise, Rentenzahlungsweise",
        "The annuity's, where it differs.",
        default="frequency",
    ),
)
LENIENT_FIELDS = (
    _field(
        "status",
        "Status, Vertragsstatus, Vertragszustand, Zustand, Beitragsstatus, policy status",
        "paying (beitragspflichtig), paid_up (beitragsfrei) or in_payment (Rentenbezug). With a "
        "basis, also deceased (verstorben): only guaranteed or term-fix payments are left.",
        default="paying",
    ),
    _field(
        "guarantee",
        "Rentengarantiezeit, Garantiezeit, Rentengarantie, Rentengarantiedauer, guarantee period, "
        "guaranteed period, guarantee term",
        "The years for which an annuity is paid in any case, once it has started.",
        "years",
        default=0.0,
    ),
    _field(
        "growth",
        "Rentensteigerung, Garantierte Rentensteigerung, annuity growth, escalation",
        "An annuity's guaranteed yearly rise. Benefit and bonus are those of the current year, "
        "or of its first.",
        "share",
        default=0.0,
    ),
)
"""Without a basis, an entry of theirs that cannot be used is passed over, as it was in 0.1.0."""

FIELDS = (*(replace(field, required=True) for field in _REQUIRED), *_OPTIONAL, *LENIENT_FIELDS)
"""Of a policy table without a basis."""

EXTRACT_CONTRACT_FIELDS = (
    _field(
        "tariff",
        "Tarif, Tarifcode, Tarifschlüssel, Tarifbezeichnung, Tarifname, tariff code, plan code",
        "A row of the basis's tariffs.",
        default="none",
    ),
    _field(
        "part",
        "Vertragsteil, Teil, Vertragsteilnummer, Baustein, contract part, policy part",
        "Tells the rows of one contract apart: increases, riders.",
        default="none",
    ),
    _field(
        "sex",
        "Geschlecht, Geschlecht 1, Geschlecht VP, Geschlecht VP1, gender, sex 1",
        "M, or F or W, or the words. It picks NAME_M or NAME_F for the table NAME.",
        default="none",
    ),
    _field(
        "birth_date",
        "Geburtsdatum, Geburtsdatum 1, Geburtsdatum VP, Geburtsdatum VP1, Geb.-Datum, Geburtstag, "
        "date of birth, dob",
        "With start_date, it gives entry_age and birth_year.",
        default="none",
    ),
    _field(
        "start_date",
        "Beginn, Versicherungsbeginn, Vertragsbeginn, Beginndatum, start, inception date, "
        "commencement date, issue date",
        "It gives elapsed, and the terms count from it.",
        default="none",
    ),
    _field(
        "end_date",
        "Ablauf, Ablaufdatum, Ablauftermin, Versicherungsablauf, Vertragsablauf, "
        "Versicherungsende, Vertragsende, Ende, end, expiry, expiry date, maturity date",
        "It gives term.",
        default="none",
    ),
    _field(
        "annuity_start",
        "Rentenbeginn, Rentenbeginndatum, Rentenzahlungsbeginn, Beginn der Rente, Beginn Rente, "
        "Rentenstart, annuity start date, vesting date",
        "It gives deferral.",
        default="none",
    ),
    _field(
        "premium_end",
        "Beitragsende, Beitragszahlungsende, Beitragsablauf, Ende Beitragszahlung, "
        "Ende der Beitragszahlung, Ablauf Beitragszahlung, Ablauf der Beitragszahlung, "
        "Beitragszahlung bis, Beitragszahlende, Prämienende, Prämienzahlungsende, "
        "premium end date, premium expiry date",
        "It gives premium_term. At the start, it means a single premium.",
        default="none",
    ),
    _field(
        "age_rule",
        "Altersregel, Altersberechnung, Altersbestimmung",
        "calendar (year of start less year of birth), or the nearest or last birthday then.",
        default="calendar",
    ),
    _field(
        "annuity",
        "Jahresrente, Jährliche Rente, annual annuity, yearly annuity",
        "The benefit, where annuities have a column of their own. Beside an amount, a 0 in the "
        "other column is ignored.",
        "amount",
        default="benefit",
    ),
    _field(
        "instalment",
        "Beitragsrate, Ratenbeitrag, Prämienrate, installment, premium instalment, modal premium",
        "The premium divided by frequency, without fee or surcharge.",
        "amount",
        default="none",
    ),
    _field(
        "bonus",
        "Bonus, Bonussumme, Bonusrente, Bonusleistung, bonus sum, accrued bonus",
        "Paid-up benefit from past surplus, of the same kind as benefit.",
        "amount",
        default=0.0,
    ),
    _field(
        "death_benefit",
        "Todesfallleistung, Todesfallsumme, Leistung bei Tod, Leistung im Todesfall",
        "For an annuity's deferral or a pure endowment: an amount, or premiums "
        "(Beitragsrückgewähr).",
        "amount",
        default=0.0,
    ),
    _field(
        "second_sex",
        "Geschlecht 2, Geschlecht VP2, Geschlecht MVP, sex 2, gender 2",
        "Of the second life of a survivor_annuity.",
        default="none",
    ),
    _field(
        "second_birth_date",
        "Geburtsdatum 2, Geburtsdatum VP2, Geburtsdatum MVP, Geb.-Datum 2, birth date 2, "
        "date of birth 2, dob 2",
        "Of the second life. It gives second_age.",
        default="none",
    ),
    _field(
        "second_age",
        "Eintrittsalter 2, Eintrittsalter VP2, entry age 2, second entry age",
        "The second life's entry age.",
        "years",
        default="none",
    ),
)
"""What describes a contract only with a basis."""

CLOSE_FIELDS = (
    _field(
        "reserving_table",
        "Reservierungstafel, Nachreservierungstafel",
        "For the strengthening (Nachreservierung) and the ZZR. It never reprices.",
        default="table",
    ),
    _field(
        "reference_rate",
        "Referenzzins, Referenzzinssatz",
        "In place of the setting, as for the Altbestand.",
        "share",
        default="the setting",
    ),
    _field(
        "lapse",
        "Storno, Stornoquote, Stornowahrscheinlichkeit, Stornotafel",
        "A yearly rate, or a name in the basis's lapse sheet.",
        "share",
        default=0.0,
    ),
    _field(
        "lump_sum",
        "Kapitalabfindung, Kapitalabfindungsquote, Kapitalwahl, Kapitalwahlquote",
        "The share who take the capital when the annuity would start.",
        "share",
        default=0.0,
    ),
    _field(
        "surrender_share",
        "Rückkaufsanteil",
        "In the best estimate, the share of the minimum value that leavers get.",
        "share",
        default="0 for term and survivor_annuity, else 1",
    ),
    _field(
        "best_estimate_table",
        "Tafel 2. Ordnung, Sterbetafel 2. Ordnung",
        "The life table of the best estimate.",
        default="reserving_table, else table",
    ),
    _field(
        "best_estimate_mortality",
        "Sterblichkeit 2. Ordnung, Sterblichkeitsfaktor",
        "A factor on its q. The result is capped at 1, and a q of 1 stays 1.",
        "share",
        default=1.0,
    ),
    _field(
        "best_estimate_lapse",
        "Storno 2. Ordnung",
        "As lapse, for the best estimate.",
        "share",
        default="lapse",
    ),
    _field(
        "best_estimate_lump_sum",
        "Kapitalabfindung 2. Ordnung",
        "As lump_sum, for the best estimate.",
        "share",
        default="lump_sum",
    ),
    _field(
        "expense",
        "Stückkosten, expenses",
        "Real costs: a year's amount per row and count, in today's money.",
        "amount",
        default="0; with no commission either, the tariff's beta and gammas",
    ),
    _field(
        "commission",
        "Provision, Bestandsprovision",
        "Real costs: a share of each premium.",
        "share",
        default=0.0,
    ),
    _field(
        "booked_reserve",
        "Bilanzwert",
        "The administration system's figure for the row's tariff_reserve. The report lists the "
        "deviations.",
        "amount",
        default="none",
    ),
)
"""The assumptions that the close needs beyond the contracts."""

_FEWER_FALLBACKS = {"product": (), "benefit": ("Summe",)}
EXTRACT_FIELDS = (
    FIELDS[0],
    *(
        replace(field, required=False, fallbacks=_FEWER_FALLBACKS.get(field.name, field.fallbacks))
        for field in FIELDS[1:]
    ),
    *EXTRACT_CONTRACT_FIELDS,
    *CLOSE_FIELDS,
)
"""With a basis. Its tariffs may stand in for any column, and Tarif and Jahresrente are columns."""

DATES = {
    "birth_date": "entry_age",
    "start_date": "elapsed",
    "end_date": "term",
    "annuity_start": "deferral",
    "premium_end": "premium_term",
    "second_birth_date": "second_age",
}
"""With the years that each stands for."""
SAME_THING = (*DATES.items(), ("instalment", "premium"), ("annuity", "benefit"))
"""Pairs of columns of which a row needs only one."""
WORDED = ("term", "premium_term", "guarantee", "death_benefit", "lapse", "best_estimate_lapse")
"""Columns of numbers that also take words."""
