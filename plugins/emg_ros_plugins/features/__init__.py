"""The built-in features."""

from emg_ros.plugin import hookimpl

_MODULES = {
    "hudgins": "mav zc ssc wl",
    "amplitude": "rms log_rms",
    "correlation": "covariance autocorrelation",
    "magnitude": "iemg mav1 mav2 ssi mean_square var tm3 tm4 tm5 v_order log_detector l_scale "
    "dasdv wamp myop",
    "prediction": "ar cepstrum sampen",
    "spectrum": "ttp mnp mnf mdf pkf sm1 sm2 sm3 fr",
    "distribution": "mean maximum minimum std skewness kurtosis",
}


@hookimpl
def emg_ros_features() -> dict[str, str]:
    return {
        name: f"{__name__}.{module}:{name}"
        for module, names in _MODULES.items()
        for name in names.split()
    }
