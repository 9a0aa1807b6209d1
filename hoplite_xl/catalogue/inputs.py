"""The result that comes with new inputs."""

from .questions import Button, Plot, Question, register
from .steps import IN_VIEW

register(
    Question(
        "import",
        "Import Report",
        IN_VIEW,
        None,
        Button(
            "GetExternalDataFromText",
            "Fill in the input sheets from a CSV or Excel table of your hospital's admissions. The first "
            "press shows how HOPLITE will read the table, and the second imports it.",
            label="Import Records",
        ),
        plots=(
            Plot(
                "Ward beds, mean",
                "model_check",
                "day_name",
                ("occupied_mean", "predicted_mean", "simple_mean"),
                "column",
            ),
            Plot(
                "Ward beds, 95th percentile",
                "model_check",
                "day_name",
                ("occupied_95", "predicted_95", "simple_95"),
                "column",
            ),
        ),
        details=("sub_types",),
        tables=dict.fromkeys(("types", "model_check", "unit_check", "rejections", "files", "sub_types"), ""),
    )
)
