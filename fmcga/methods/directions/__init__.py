"""Where to search next. A direction knows neither the line searches nor the loop."""
