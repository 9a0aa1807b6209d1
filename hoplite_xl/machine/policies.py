"""What an organisation has forbidden on a Windows PC, as far as its registry shows."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from .computer import Computer

_USER, _MACHINE = r"HKEY_CURRENT_USER\Software", r"HKEY_LOCAL_MACHINE\Software"
# Microsoft 365's cloud policy comes before group policy.
_OFFICE_POLICIES = [rf"{_USER}\Policies\Microsoft\{each}\16.0" for each in (r"Cloud\Office", "Office")]
_OWN_OFFICE = rf"{_USER}\Microsoft\Office\16.0"
_MACRO_LIMITS: dict[object, str] = {3: "runs only signed macros", 4: "blocks macros without asking"}
_DEFENDER = rf"{_MACHINE}\Policies\Microsoft\Windows Defender"
_FORBIDS_SCRIPTS = 1
_BLOCK, _WARN = "1", "6"
_NO_CHILDREN = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_NO_WIN32_CALLS = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
_ONLY_KNOWN_PROGRAMS = "01443614-cd74-433a-b99e-2ecdc07bfc25"


class Block(NamedTuple):
    """It stops the buttons and formulas, or may stop any of HOPLITE's programs."""

    stops: Literal["buttons", "programs"]
    subject: str
    text: str
    remedy: str


def blocks(computer: Computer) -> list[Block]:
    return [*_macros(computer), *_command_prompt(computer), *_defender(computer), *_programs(computer)]


def _policy(computer: Computer, key: str, name: str) -> object:
    values = (computer.registry_value(rf"{root}\{key}", name) for root in _OFFICE_POLICIES)
    return next((each for each in values if each is not None), None)


def _macros(computer: Computer) -> Iterator[Block]:
    security, by_policy = r"Excel\Security", "by your organisation's policy,"
    for_all = computer.registry_value(rf"{_MACHINE}\Policies\Microsoft\Office\16.0\Common", "VBAOff")
    if 1 in (for_all, _policy(computer, "Common", "VBAOff")):
        remedy = "Only your IT service can turn it on."
        yield Block("buttons", "Macros", f"{by_policy} VBA is turned off in Office", remedy)
    policy = _policy(computer, security, "VBAWarnings")
    limit = _MACRO_LIMITS.get(policy or computer.registry_value(rf"{_OWN_OFFICE}\{security}", "VBAWarnings"))
    if limit and policy:
        remedy = "Ask your IT service for a trusted location for the workbook."
        if _policy(computer, rf"{security}\Trusted Locations", "AllLocationsDisabled") == 1:
            remedy = "Trusted locations are off too. Ask your IT service to sign the workbook and the add-in."
        yield Block("buttons", "Macros", f"{by_policy} Excel {limit}", remedy)
    elif limit:
        remedy = "In File > Options > Trust Center, choose to disable macros with notification."
        yield Block("buttons", "Macros", f"Excel {limit}", remedy)
    if _policy(computer, security, "RequireAddinSig") == 1:
        text = f"{by_policy} add-ins must be signed, and xlwings.xlam is not"
        yield Block("buttons", "Signed add-ins", text, "Ask your IT service to sign it, or to exempt it.")


def _command_prompt(computer: Computer) -> Iterator[Block]:
    policy = computer.registry_value(rf"{_USER}\Policies\Microsoft\Windows\System", "DisableCMD")
    # Its other value should forbid only typing at the prompt, but the sources disagree.
    if policy == _FORBIDS_SCRIPTS or (policy and not computer.shell_answers()):
        text = "is turned off by policy, and xlwings starts Python through it"
        remedy = 'Only your IT service can lift "Prevent access to the command prompt".'
        yield Block("buttons", "Command prompt", text, remedy)


def _is_enforced(computer: Computer, rule: str) -> bool:
    """Group policy has a value for each of Defender's rules, and Intune one list of them all."""
    mode = computer.registry_value(rf"{_DEFENDER}\Windows Defender Exploit Guard\ASR\Rules", rule)
    listed = str(computer.registry_value(rf"{_DEFENDER}\Policy Manager", "ASRRules")).lower().split("|")
    return any(str(mode) == each or f"{rule}={each}" in listed for each in (_BLOCK, _WARN))


def _defender(computer: Computer) -> Iterator[Block]:
    if _is_enforced(computer, _NO_CHILDREN):
        remedy = (
            "Only your IT service can exempt this PC. Allowing Python is not enough: Excel starts cmd.exe."
        )
        yield Block("buttons", "Defender", "stops Office from starting other programs", remedy)
    if _is_enforced(computer, _NO_WIN32_CALLS):
        text = "blocks macros that call Windows, and may quarantine the add-in"
        remedy = f"Ask your IT service to exclude {computer.copies[0].target} from that rule."
        yield Block("buttons", "Defender", text, remedy)


def _applocker_enforces(computer: Computer, rules: str) -> bool:
    """Each rule is a subkey. Rules are enforced also while no mode is configured."""
    mode = computer.registry_value(rules, "EnforcementMode")
    return mode == 1 or (mode is None and bool(computer.registry_subkeys(rules)))


def _programs(computer: Computer) -> Iterator[Block]:
    windows = rf"{_MACHINE}\Policies\Microsoft\Windows"
    guards = {
        "AppLocker": any(
            _applocker_enforces(computer, rf"{windows}\SrpV2\{kind}") for kind in ("Exe", "Dll")
        ),
        "A restriction policy": computer.registry_value(rf"{windows}\Safer\CodeIdentifiers", "DefaultLevel")
        == 0,
        "Defender": _is_enforced(computer, _ONLY_KNOWN_PROGRAMS),
    }
    for guard in filter(guards.get, guards):
        remedy = "If HOPLITE is stopped, ask your IT service to allow the programs in its folder."
        yield Block("programs", "Programs", f"{guard} lets only approved ones run", remedy)
