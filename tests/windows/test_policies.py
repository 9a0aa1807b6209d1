"""What the doctor asks of the real registry and the real cmd.exe."""

from hoplite_xl.machine.computer import registry_subkeys, registry_value
from hoplite_xl.machine.shell import shell_answers


def test_a_keys_rules_and_their_values_are_read():
    import winreg

    rules = r"HKEY_CURRENT_USER\Software\HOPLITE rules"
    assert registry_subkeys(rules) == []
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, r"Software\HOPLITE rules") as key:
        try:
            winreg.SetValue(key, "first", winreg.REG_SZ, "a rule")
            assert registry_subkeys(rules) == ["first"]
            assert registry_value(rf"{rules}\first", "") == "a rule"
            assert registry_value(rules, "EnforcementMode") is None
        finally:
            winreg.DeleteKey(key, "first")
            winreg.DeleteKey(key, "")


def test_a_command_prompt_that_no_policy_forbids_answers():
    assert shell_answers()
