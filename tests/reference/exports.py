"""One made-up history, written in the shapes and languages in which hospitals export theirs."""

import gzip
import random
import zipfile
from datetime import date, timedelta

import pandas as pd

_OURS = (
    "Stay Patient Specialty Surgeon Surgery Urgent Ward From To Moved New Born Billed Room In Out"
)
_HEADINGS = {
    "en": "Encounter No|MRN|Treatment Specialty|Operating Surgeon|SURGERY_DT|Admission Type|"
    "Ward Name|D.O.A|D.O.D|Transfer Date {}|Transfer Ward {}|Date of Birth|Invoice Date|"
    "OR Suite|Wheels In|Wheels Out",
    "nl": "Opnamenr|Patientnummer|Specialisme|Operateur|Operatiedatum|Opnametype|"
    "Verpleegafdeling|Opnamedatum|Datum van ontslag|Mutatiedatum{}|Mutatieafdeling{}|"
    "Geboortedatum|Factuurdatum|Zaal|Tijd in|Tijd uit",
    "fr": "N° séjour|IPP|Spécialité|Chirurgien|Date d'intervention|Mode d'entrée|Unité de soins|"
    "Date d'entrée|Date de sortie|Date mutation {}|Unité mutation {}|Date de naissance|"
    "Date facturation|Salle|Entrée salle|Sortie salle",
    "de": "Fallnummer|PatientenID|Fachabteilung|Operateur|OP-Datum|Aufnahmeart|Station|"
    "Aufnahmedatum|Entlassungsdatum|Verlegungsdatum {}|Verlegungsstation {}|Geburtsdatum|"
    "Rechnungsdatum|OP-Saal|Beginn|Ende",
    "es": "NUMEPISODIO|CIP_ENCRIPTADO|ESPECIALIDADINTERVENCION|MEDICOINTERV1_ENCRIPTADO|"
    "FECHAINTERV1|TIPO_INGRESO|SERVICIOINGRESO|FECHA_INGRESO|FECHAALTA|FECHATRASLADO{}|"
    "SERVICIOTRASLADO{}|FECHA_NACIMIENTO|FECHAFACTURA|QUIROFANO|HORAINICIO|HORAFIN",
    "pt": "NR_ATENDIMENTO|PRONTUARIO|ESPEC|CIRURGIAO|DT_CIRURGIA|CARATER_INTERNACAO|ENFERMARIA|"
    "DT_INTER|DT_SAIDA|DT_TRANSF_{}|SETOR_TRANSF_{}|NASC|DT_FATURA|SALA|HR_INICIO|HR_FIM",
}
URGENCY = {
    "en": ("Elective", "Non-elective"),
    "nl": ("niet urgent", "spoed"),
    "fr": ("programmé", "non programmé"),
    "de": ("geplant", "Notfall"),
    "es": ("PROGRAMADA", "URGENCIA"),
    "pt": ("eletivo", "urgência"),
}
SHAPES = ("spells", "numbered", "stacked", "by stay", "by patient", "sheets", "zip", "gzip")
_PATTERNS = ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y 09:30", "%d.%m.%Y", "%Y%m%d", "%Y%m%d0830")


def spells(seed=0, weeks=10):
    dice, rows, monday = random.Random(seed), [], date(2024, 1, 1)
    for stay in range(1, 40 * weeks):
        start, urgent = monday + timedelta(dice.randrange(7 * weeks)), dice.random() < 0.3
        surgery = start + timedelta(dice.randint(0, 1)) if dice.random() < 0.8 else None
        specialty = dice.choice(("Bones", "Hearts")) if surgery else ""
        who = stay, 7000 + stay, specialty, specialty and f"{specialty} {dice.randint(1, 2)}"
        for ward in dice.choice(
            (["North"], ["South"], ["North", "Care", "South"], ["Care", "North"])
        ):
            end = start + timedelta(dice.randint(1, 3))
            rows.append((*who, surgery, urgent, ward, start, end))
            start = end
    return pd.DataFrame(rows, columns=_OURS.split()[:9])


def numbered(rows):
    """One row for each stay."""
    stays = rows.groupby("Stay", sort=False)
    wide = rows.drop_duplicates("Stay").set_index("Stay").assign(To=stays["To"].last())
    for number in range(1, stays.size().max() + 1):  # the last pair stays empty
        moved = stays.nth(number).set_index("Stay")
        wide[f"Moved {number}"], wide[f"New {number}"] = moved["From"], moved["Ward"]
    return wide.reset_index()


def headings(language, columns):
    titles = dict(zip(_OURS.split(), _HEADINGS[language].split("|"), strict=True))
    return [
        titles[name.split()[0]].format(*name.split()[1:]) if name.split()[0] in titles else name
        for name in columns
    ]


def _as_written(rows, language, dice):
    pattern, count = dice.choice(_PATTERNS), len(rows)
    rows = rows.assign(
        Born=[date(1940, 1, 1) + timedelta(dice.randrange(25_000)) for _ in range(count)],
        Billed=[date(2024, 6, 1) + timedelta(dice.randrange(30)) for _ in range(count)],
        ZIP=[dice.randint(10_000, 60_000) for _ in range(count)],
        SEX=dice.choices("MF", k=count),
        DIAG1=[f"K{dice.randint(10, 99)}" for _ in range(count)],
        OUTCOME=dice.choices(("DISCHARGE", "DAMA"), k=count),
        ICU_FLAG=dice.choices("01", k=count),
    )
    if "Urgent" in rows:
        rows["Urgent"] = [URGENCY[language][urgent] for urgent in rows["Urgent"]]
    rows = rows.map(lambda cell: f"{cell:{pattern}}" if isinstance(cell, date) else cell)
    rows = rows[dice.sample(list(rows), rows.shape[1])]
    return rows.set_axis(headings(language, rows), axis=1)


def write(rows, shape, language, folder, seed):
    """Gives the files."""
    dice, tables = random.Random(seed), [rows]
    operations = rows.dropna(subset="Surgery").drop_duplicates("Stay")
    log = operations[["Stay", "Patient", "Specialty", "Surgeon", "Surgery"]]
    hour = 8 + log.groupby("Surgery").cumcount() % 12
    log = log.assign(Room="OR 1", In=hour.map("{:02}:10".format), Out=hour.map("{:02}:55".format))
    wards = rows.drop(columns=["Specialty", "Surgeon", "Surgery"])
    if shape in ("numbered", "gzip"):
        tables = [numbered(rows).drop(columns=dice.sample(["Stay", "Patient"], dice.randint(0, 2)))]
    elif shape in ("stacked", "zip"):
        tables = [rows[rows["Stay"] < 250], rows[rows["Stay"] >= 200]]
    elif shape in ("by stay", "sheets"):
        tables = [log.drop(columns="Patient"), wards]
    elif shape == "by patient":
        tables = [wards.drop(columns="Stay"), log.drop(columns="Stay")]
    tables = [_as_written(table, language, dice) for table in tables]
    if shape == "sheets":
        with pd.ExcelWriter(folder / "export.xlsx") as book:
            for number, table in enumerate(tables):
                table.to_excel(book, sheet_name=f"Part {number}", index=False, startrow=number)
        return [folder / "export.xlsx"]
    texts = [table.to_csv(index=False, sep=dice.choice(",;|\t")).encode() for table in tables]
    if shape == "zip":
        with zipfile.ZipFile(folder / "export.zip", "w") as archive:
            for number, text in enumerate(texts):
                archive.writestr(f"2024/part {number}.csv", text)
        return [folder / "export.zip"]
    paths = [folder / f"{number}.csv{'.gz' * (shape == 'gzip')}" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_bytes(gzip.compress(text) if shape == "gzip" else text)
    return paths
