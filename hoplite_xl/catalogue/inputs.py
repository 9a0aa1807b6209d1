"""The result that comes with new inputs."""

from .questions import INPUTS, Button, Question, register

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
        details=("sub_types",),
    )
)
