"""The one way to change a hospital, for edits, flags, What-ifs, Sweep, batches and the calendar alike."""

from ..scenario.model import RowRules
from .calendar import carried_calendar
from .checks import faults_of_rows

RowRules.faults, RowRules.carried_calendar = faults_of_rows, carried_calendar
