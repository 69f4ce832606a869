"""An export's file as clean spells: columns, dates, words, cleaning and period."""
