"""``hauls.html``: a page for looking at the data. It draws what ``survey.screening`` found."""
