"""Made-up rotas, written down as hospitals keep them. It takes no words from the reader."""

import itertools
import random
from dataclasses import dataclass
from datetime import datetime, time, timedelta

# Long days | short days | AM and PM | closed | week | room, day, session, start, end, surgeon, site
LANGUAGES = {
    "en": "Monday Tuesday Wednesday Thursday Friday Saturday"
    "|Mon Tue Wed Thu Fri Sat|Morning Afternoon"
    "|Closed|Week|Theatre Day Session Start End Consultant Site",
    "nl": "maandag dinsdag woensdag donderdag vrijdag zaterdag"
    "|ma di wo do vr za|voormiddag namiddag"
    "|gesloten|Week|Zaal Dag Dagdeel Begin Einde Chirurg Campus",
    "fr": "lundi mardi mercredi jeudi vendredi samedi"
    "|lun. mar. mer. jeu. ven. sam.|matin après-midi"
    "|fermée|Semaine|Salle Jour Vacation Début Fin Chirurgien Site",
    "de": "Montag Dienstag Mittwoch Donnerstag Freitag Samstag"
    "|Mo Di Mi Do Fr Sa|vormittags nachmittags"
    "|geschlossen|Woche|Saal Tag Schicht Beginn Ende Operateur Standort",
    "es": "lunes martes miércoles jueves viernes sábado"
    "|Lu Ma Mi Ju Vi Sá|Mañana Tarde"
    "|cerrado|Semana|Quirófano Día Turno Inicio Fin Cirujano Centro",
    "pt": "segunda-feira terça-feira quarta-feira quinta-feira sexta-feira sábado"
    "|Seg Ter Qua Qui Sex Sáb"
    "|Manhã Tarde|fechada|Semana|Sala Dia Turno Início Fim Cirurgião Polo",
}
CLOCKS = (
    ("08:00-12:00", "13:00-17:00"),
    ("8h - 12h30", "13h30 - 17h"),
    ("8.30 – 12.30", "1.30 – 5.30"),
    ("8am-1pm", "1:30pm-6pm"),
    ("08:00-15:00", "15:00-21:00"),
)
NAMES = (
    "Ash",
    "Dr. Birch",
    "Çelik",
    "de Vries",
    "O'Neill",
    "Obs & Gynae",
    "Team 3",
    "Smith, J",
    "Sam",
)
# What stands over the columns, in front of the rows, and above each table.
LAYOUTS = {
    "plain": ("week day+part", "site room", ""),
    "three rows of headings": ("week day part", "site room", ""),
    "halves as rows": ("week day", "site room part", ""),
    "halves outside rooms": ("day", "week part site room", ""),
    "stacked weeks": ("day+part", "site room", "week"),
    "stacked halves": ("day", "site room part", "week"),
    "site heading rows": ("week day part", "site! room", ""),
    "a table for each site": ("week day part", "room", "site"),
    "a table for each room": ("week day", "part", "room"),
    "a table for each day": ("part", "site room", "week day"),
    "days and rooms down": ("part", "week day site room", ""),
    "rooms as columns": ("site room", "week day part", ""),
    "rooms as columns, slots down": ("site room", "day+part", "week"),
    "rooms over halves": ("room part", "day", "week"),
    "list": ("", "day site room week part", ""),
    "list with times": ("", "week site room day start end", ""),
}


@dataclass
class MadeUp:
    rooms: dict  # name -> site, or None
    weeks: int
    days: list
    holders: dict  # (room, week, day, half) -> a name, "CLOSED" or None

    @property
    def labels(self):
        days = "Mon Tue Wed Thu Fri Sat".split()  # noqa: SIM905
        return tuple(
            f"{f'W{week + 1} ' if self.weeks > 1 else ''}{days[day]} {half}"
            for week, day, half in itertools.product(range(self.weeks), self.days, ("AM", "PM"))
        )

    @property
    def grid(self):
        slots = list(itertools.product(range(self.weeks), self.days, range(2)))
        return {room: tuple(self.holders[room, *slot] for slot in slots) for room in self.rooms}


def made_up_rota(dice, layout):
    stem = dice.choice(("OR {}", "Theatre {}", "Zaal {}", "Q{}", "{}"))
    names = [stem.format(number + 1) for number in range(dice.randint(2, 5))]
    sites = [None] * len(names)
    if "site" in " ".join(LAYOUTS[layout]) and dice.random() < 0.5:
        first, second = dice.choice((("North site", "South site"), ("Elmfield", "St Anne's")))
        sites = [first if 2 * index < len(names) else second for index in range(len(names))]
    weeks, days = dice.choice((1, 1, 2, 3, 8)), sorted(dice.sample(range(6), dice.randint(3, 6)))
    holders = {}
    for room, week, day in itertools.product(names, range(weeks), days):
        morning = dice.choice(NAMES)
        afternoon = dice.choice((morning, morning, "CLOSED", None, *NAMES))
        holders[room, week, day, 0], holders[room, week, day, 1] = dice.sample(
            [morning, afternoon], 2
        )
    return MadeUp(dict(zip(names, sites, strict=True)), weeks, days, holders)


class Writer:
    """`rows` and `merged` are the sheet, once `write` has run."""

    def __init__(self, dice: random.Random, rota, layout, language):
        self.dice, self.rota, self.rows, self.merged = dice, rota, [], []
        long, short, halves, closed, week, titles = (
            p.split() for p in LANGUAGES[language].split("|")
        )
        self.closed, self.week = closed[0], week[0]
        self.titles = dict(zip("room day part start end surgeon site".split(), titles, strict=True))  # noqa: SIM905
        self.titles |= {"week": self.week, "day+part": self.titles["part"]}
        case = dice.choice((str, str.upper, str.title))
        self.days = list(map(case, dice.choice((long, short))))
        self.halves = dice.choice((halves, halves, ("AM", "PM"), dice.choice(CLOCKS)))
        self.across, self.down, self.above = (self._used(part) for part in LAYOUTS[layout])
        self.is_list, self.style = not self.across, dice.choice(("merged", "once", "repeated"))
        self.has_dates = (
            "day" in self.across + self.down and "week" not in self.above and dice.random() < 0.15
        )
        if self.has_dates:
            self.across, self.down = (
                [d for d in side if d != "week"] for side in (self.across, self.down)
            )

    def _used(self, dimensions):
        unused = {"week"} if self.rota.weeks == 1 else set()
        unused |= set() if all(self.rota.rooms.values()) else {"site", "site!"}
        return [name for name in dimensions.split() if name not in unused]

    def label(self, dimension, at):
        room, week, day, half = at
        if dimension == "day" and self.has_dates:
            return datetime(2027, 1, 4) + timedelta(7 * week + day)
        return {
            "site": self.rota.rooms[room],
            "site!": self.rota.rooms[room],
            "room": int(room) if room.isdigit() else room,
            "week": week + 1 if self.is_list else f"{self.week} {week + 1}",
            "day": self.days[day],
            "part": self.halves[half],
            "day+part": f"{self.days[day]} {self.halves[half]}",
            "start": time(8 + 5 * half, 30),
            "end": time(12 + 5 * half),
        }[dimension]

    def _key(self, dimensions, at):
        return tuple(self.label(dimension, at) for dimension in dimensions)

    def _keys(self, dimensions, blocks):
        """In the order in which a person would list them."""
        rooms = list(self.rota.rooms)

        def order(at):
            room, week, day, half = at
            places = {"room": rooms.index(room), "week": week, "day": (week * self.has_dates, day)}
            places |= {"part": half, "day+part": (day, half), "start": half}
            places |= dict.fromkeys(
                ["site", "site!"], list(self.rota.rooms.values()).index(self.rota.rooms[room])
            )
            return [places.get(dimension, 0) for dimension in dimensions]

        return list(dict.fromkeys(self._key(dimensions, at) for at in sorted(blocks, key=order)))

    def _cell(self, at):
        holder = self.rota.holders[at]
        return self.closed if holder == "CLOSED" else holder

    def write(self):
        dice, blocks = self.dice, list(self.rota.holders)
        self.rows += dice.choice(([], [["Operating programme 2027"], []], [["Draft"], ["v3"], []]))
        if self.is_list:
            self._list(blocks)
        else:
            earlier = ()
            for key in self._keys(self.above, blocks):
                self.rows += [
                    [label]
                    for depth, label in enumerate(key)
                    if key[: depth + 1] != earlier[: depth + 1]
                ]
                self._table([at for at in blocks if self._key(self.above, at) == key])
                self.rows += [[]] * dice.randint(1, 2)
                earlier = key
        self.rows += dice.choice(
            ([], [[], ["Note: agreed in May"]], [[], ["Please tell the office of any change"]])
        )
        left, top = dice.choice((0, 0, 1, 2)), dice.choice((0, 0, 2))
        self.rows = [[]] * top + [[None] * left + row for row in self.rows]
        self.merged = [(a + top, b + left, c + top, d + left) for a, b, c, d in self.merged]
        return self

    def _list(self, blocks):
        self.rows.append([*(self.titles[name] for name in self.down), self.titles["surgeon"]])
        self.dice.shuffle(blocks)
        listed = (at for at in blocks if self.rota.holders[at] != "CLOSED")
        self.rows += [[*self._key(self.down, at), self._cell(at)] for at in listed]

    def _thinned(self, keys, depth, span):
        """The labels of one level, each said once, merged over its run, or said every time."""
        labels, start = [], 0
        for _, run in itertools.groupby(keys, lambda key: key[: depth + 1]):
            run = list(run)
            labels += [
                key[depth] if not n or self.style == "repeated" else None
                for n, key in enumerate(run)
            ]
            if self.style == "merged" and len(run) > 1:
                self.merged.append(span(start, start + len(run) - 1))
            start += len(run)
        return labels

    def _table(self, blocks):
        front = [name for name in self.down if name != "site!"]
        columns, has_titles = self._keys(self.across, blocks), self.dice.random() < 0.7
        for depth in range(len(self.across)):
            row, left = len(self.rows), len(front)
            labels = self._thinned(columns, depth, lambda a, b, r=row, c=left: (r, c + a, r, c + b))
            is_titled = has_titles and depth == len(self.across) - 1
            self.rows.append(
                [*(self.titles[name] if is_titled else None for name in front), *labels]
            )
        for site in self._keys(self.down[:1] if "site!" in self.down else [], blocks):
            own = [at for at in blocks if not site or self.rota.rooms[at[0]] == site[0]]
            self.rows += [list(site)] if site else []
            lines, top = self._keys(front, own), len(self.rows)
            labels = [
                self._thinned(lines, depth, lambda a, b, r=top, c=depth: (r + a, c, r + b, c))
                for depth in range(len(front))
            ]
            cells = {
                (self._key(front, at), self._key(self.across, at)): self._cell(at) for at in own
            }
            for line, *names in zip(lines, *labels, strict=True):
                self.rows.append([*names, *(cells[line, column] for column in columns)])
