"""The public surface as plain data. Run in the checkout of a release, this prints what `released.json` holds."""

import enum
import inspect
import json

import TrackedResliceLib
from TrackedResliceLib.standalone.cli import main


def _signature(function):
    """Each parameter, in order, as "name kind default"."""
    return [
        f"{parameter.name} {parameter.kind.name} {_shown(parameter.default)}"
        for parameter in inspect.signature(function).parameters.values()
    ]


def _shown(default):
    if default is inspect.Parameter.empty:
        return "required"
    return default.__name__ if callable(default) else repr(default)


def calls():
    found = {}
    for name in TrackedResliceLib.__all__:
        thing = getattr(TrackedResliceLib, name)
        if not isinstance(thing, type) or not issubclass(thing, Exception | enum.Enum):
            found[name] = _signature(thing)
        for member, value in inspect.getmembers(thing, inspect.isfunction):
            if not member.startswith("_"):
                found[f"{name}.{member}"] = _signature(value)
    return found


def facts():
    """Those of a release must all still hold."""
    found = [f"State.{state.name} is {state.value}" for state in TrackedResliceLib.State]
    for name in TrackedResliceLib.__all__:
        thing = getattr(TrackedResliceLib, name)
        if isinstance(thing, type):
            bases = [base for base in thing.__mro__[1:] if issubclass(base, Exception | str)]
            found += [f"{name} is a {base.__name__}" for base in bases]
            found += [f"{name} has {member}" for member in vars(thing) if not member.startswith("_")]
    for name, command in main.commands.items():
        for position, option in enumerate(command.params):
            about = option.to_info_dict()
            if about["param_type_name"] == "argument":
                found.append(f"{name} takes {option.nargs} as argument {position}")
                continue
            default = None if option.required else about["default"]
            for flag in (*option.opts, *option.secondary_opts):
                found.append(f"{name} {flag} takes {0 if option.is_flag else option.nargs}, by default {default}")
                found += [f"{name} {flag} may be {choice}" for choice in getattr(option.type, "choices", ())]
    return found


def required_flags():
    return [
        f"{name} {option.opts[0]}"
        for name, command in main.commands.items()
        for option in command.params
        if option.required
    ]


if __name__ == "__main__":
    print(json.dumps({"calls": calls(), "facts": facts(), "required": required_flags()}, indent=1))
