"""What becomes of each option of a computing command. One that is not listed here is refused."""

import math
import re
from typing import NamedTuple

from irandsge.errors import did_you_mean
from irandsge.modfile import limits
from irandsge.modfile.matlab.tokens import words
from irandsge.modfile.parse.source import error_at, refusal
from irandsge.modfile.statements.option_lists import Option


class AllowedRange(NamedTuple):
    lowest: float
    highest: float = math.inf
    whole: bool = True


def by_word(groups: dict[str, str]) -> dict[str, str]:
    """Each word's label, from the words under each label."""
    return {word: label for label, listed in groups.items() for word in words(listed)}


_PERIODS = AllowedRange(0, limits.PERIODS)
COVERAGE = AllowedRange(1e-6, 1 - 1e-6, whole=False)
KEPT: dict[str, dict[str, AllowedRange | type]] = {
    "stoch_simul": {
        "order": AllowedRange(1),
        "irf": _PERIODS,
        "hp_filter": AllowedRange(0, whole=False),
        "loglinear": bool,
        "pruning": bool,
        "linear": bool,
    },
    "perfect_foresight": {"periods": AllowedRange(1, limits.PERIODS), "lmmcp": bool, "linear": bool},
    "estimation": {
        **dict.fromkeys(("datafile", "xls_sheet", "xls_range"), str),
        **dict.fromkeys(("first_obs", "nobs"), AllowedRange(1, limits.OBSERVATIONS)),
        "presample": AllowedRange(0, limits.OBSERVATIONS),
        "lik_init": AllowedRange(1),
        "mh_nblocks": AllowedRange(1, limits.CHAINS),
        "mh_replic": AllowedRange(0, limits.DRAWS),
        **dict.fromkeys(("loglinear", "logdata", "diffuse_filter"), bool),
        **dict.fromkeys(("prior_trunc", "mh_drop"), AllowedRange(0, 1, whole=False)),
        **dict.fromkeys(("irf", "forecast"), _PERIODS),
        **dict.fromkeys(("mh_conf_sig", "conf_sig"), COVERAGE),
        "prefilter": AllowedRange(0, 1),
        "kalman_algo": AllowedRange(0, 4),
        "mh_jscale": AllowedRange(0, whole=False),
    },
}
# These end in a stoch_simul, and take its options.
PERTURBATIONS = ("stoch_simul", "osr", "ramsey_policy", "discretionary_policy")
KEPT |= dict.fromkeys(PERTURBATIONS, KEPT["stoch_simul"])

DISPLAY = "only displays or saves something"
METHOD = "only chooses how Dynare computes"
OWN_SAMPLER = "it only chooses how the same posterior is explored"
# These have no effect here. They are kept so that a flat copy of the model hands them to Dynare.
FOR_DYNARE = ("mh_drop", "mh_jscale")
_SKIPPED_BY_REASON = {
    DISPLAY: """
        nograph graph nodisplay graph_format noprint print nocorr nodecomposition nofunctions nomoments tex
        irf_plot_threshold dr_display_tol plot_priors posterior_nograph posterior_graph nodiagnostic dirname
        mode_check mode_check_neighbourhood_size mode_check_symmetric_plots mode_check_number_of_points
        silent_optimizer no_posterior_kernel_density verbosity console_mode debug savegraphs nowarn
        figures rplottype graph_save_formats plot_shock_decomp no_graph""",
    "it only chooses which results Dynare reports": """
        ar irf_shocks contemporaneous_correlation spectral_density
        bayesian_irf moments_varendo filtered_vars smoother smoother_redux filter_covariance filter_step_ahead
        filter_decomposition smoothed_state_uncertainty selected_variables_only consider_all_endogenous
        consider_all_endogenous_and_auxiliary consider_only_observed taper_steps geweke_interval
        raftery_lewis_diagnostics raftery_lewis_qrs updated_covariance
        spectraldensity nk""",
    "moments and responses are exact; irandsge run simulates one sample of periods beyond drop": """
        periods drop replic simul_replic simul_seed""",
    METHOD: """
        solve_algo stack_solve_algo maxit tolf tolx solve_tolf solve_tolx dynatol simul steady markowitz
        robust_lin_solve no_homotopy minimal_solving_periods endogenous_terminal_period k_order_solver
        aim_solver dr dr_algo dr_cycle_reduction_tol dr_logarithmic_reduction_tol qz_zero_threshold
        dr_logarithmic_reduction_maxiter sylvester sylvester_fixed_point_tol lyapunov lyapunov_doubling_tol
        lyapunov_fixed_point_tol lyapunov_complex_threshold hp_ngrid filtered_theoretical_moments_grid
        lik_algo kalman_tol diffuse_kalman_tol fast_kalman_filter riccati_tol analytic_derivation threads
        use_univariate_filters_if_singularity_is_detected keep_kalman_algo_if_singularity_is_detected
        rescale_prediction_error_covariance no_init_estimation_check_first_obs huge_number maxit_
        slowc simul_algo linear opt_algo discretionary_tol schur_vec_tol gstep
        jacobian_flag use_qzdiv""",
    OWN_SAMPLER: """
        optim cova_compute use_penalized_objective_for_hessian mh_init_scale
        mh_tune_jscale mh_tune_guess mh_recover mcmc_jumping_covariance
        load_results_after_load_mh sub_draws posterior_max_subsample_draws
        mh_initialize_from_previous_mcmc mh_initialize_from_previous_mcmc_directory
        mh_initialize_from_previous_mcmc_record mh_initialize_from_previous_mcmc_prior
        posterior_sampling_method posterior_sampler_options""",
}
SKIPPED = by_word(_SKIPPED_BY_REASON)

# These decide at which point an estimation leaves its results and the parameters.
SEARCH = ("mode_compute", "mode_file", "load_mh_file", "mh_posterior_mode_estimation")
ONLY_RUN_SEARCH = "only irandsge run follows it; a request for an estimate always searches"
HOMOTOPY = ("homotopy_mode", "homotopy_steps", "homotopy_force_continue")
BY_HORIZON = "conditional_variance_decomposition"

# Options that are harmless within a range of values only.
_NEUTRAL = {
    "qz_criterium": (1 + 1e-12, 1 + 1e-5),
    "order": (1, 1),
    **dict.fromkeys(("one_sided_hp_filter", "hp_filter", "relative_irf"), (0, 0)),
}
_KNOWN_REFUSED = words("""
    bandpass_filter partial_information linear_approximation datafile dsge_var dsge_varlag
    endogenous_prior heteroskedastic_filter noconstant filter_algorithm number_of_particles
""")


def reason_to_skip(command: str, option: Option) -> str:
    """Why an option that is not kept can be skipped. Raises if it could change the numbers."""
    if option.name in SKIPPED:
        return SKIPPED[option.name]
    if option.name in _NEUTRAL:
        lowest, highest = _NEUTRAL[option.name]
        if lowest <= _number(option) <= highest:
            return "this value leaves the results as they are"
    is_known = option.name in (*_NEUTRAL, *_KNOWN_REFUSED)
    remedy = "" if is_known else did_you_mean(option.name, [*KEPT[command], *SKIPPED, *SEARCH])
    raise refusal(option.place, f"the {command} option '{option}'", remedy)


def kept_value(command: str, option: Option) -> float | str | bool:
    return checked_value(KEPT[command][option.name], option)


def checked_value(rule: AllowedRange | type, option: Option) -> float | str | bool:
    if rule is bool:
        if option.value is not None and _number(option) not in (0, 1):
            raise error_at(option.place, f"the option '{option.name}' takes no value")
        return option.value is None or _number(option) == 1
    if option.value is None:
        raise error_at(option.place, f"the option '{option.name}' needs a value", f"Write {option.name}=...")
    if not isinstance(rule, AllowedRange):
        return option.value
    if option.name in ("nobs", "first_obs") and option.value.startswith("["):
        raise refusal(option.place, f"recursive estimation ({option})", "Give one number.")
    value = _number(option)
    if not (rule.lowest <= value <= rule.highest and math.isfinite(value)) or (rule.whole and value % 1):
        kind = "a whole number" if rule.whole else "a number"
        upper = f"to {rule.highest:,}" if rule.highest < math.inf else "up"
        upper += ", which is the limit" if value > rule.highest > 100 else ""
        raise error_at(option.place, f"in '{option}', the value must be {kind} from {rule.lowest} {upper}")
    if option.name == "lik_init" and value > 3:
        raise refusal(option.place, f"the estimation option '{option}'", "Use lik_init=1, 2 or 3.")
    return value


def horizons_in(option: Option) -> tuple[int, ...]:
    """The horizons of `4`, `[1 4 8]`, `[1:8]` or `[4:4:20]`."""
    horizons: set[int] = set()
    for item in re.findall(r"[^\s,;]+", re.sub(r"\s*:\s*", ":", str(checked_value(str, option)).strip("[]"))):
        numbers = [_number(option._replace(value=each)) for each in item.split(":")]
        first, step, last = numbers[0], numbers[1] if len(numbers) == 3 else 1, numbers[-1]
        if last > limits.PERIODS:
            cause = f"{option.name} has the horizon {item}, beyond the limit of {limits.PERIODS:,} periods"
            raise error_at(option.place, cause, "List fewer; the unconditional shares are always written.")
        if len(numbers) > 3 or first > last or not all(each >= 1 and each.is_integer() for each in numbers):
            cause = f"in {option.name}, '{item}' is no horizon from 1 up, and no range of them"
            raise error_at(option.place, cause, "Write them as in [1 4 8] or [1:8].")
        horizons.update(range(int(first), int(last) + 1, int(step)))
    return tuple(sorted(horizons))


def _number(option: Option) -> float:
    try:
        return float((option.value or "").lower().replace("d", "e"))
    except ValueError:
        return math.nan
