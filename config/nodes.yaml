# An example for --params-file, or params_file:= in a launch file. Flags win over it.
# docs/reference.md lists every parameter.
/**/driver:
  ros__parameters:
    vibrate_on_hold: true
/**/classifier:
  ros__parameters:
    caution: 0.5
/**/gate:
  ros__parameters:
    dwell: 0.1
    require_deadman: false
