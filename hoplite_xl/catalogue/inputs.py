"""The result that comes with new inputs."""

from .questions import INPUTS, Button, Plot, Question, register

register(
    Question(
        "import",
        "Import Report",
        INPUTS,
        None,
        Button(
            "GetExternalDataFromText",
            "Build the inputs from a CSV or Excel extract of your hospital's episodes.",
            large=True,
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
