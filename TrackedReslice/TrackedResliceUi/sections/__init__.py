"""The widgets of each section. What it shows and does has the same name in TrackedResliceLib/panel."""
