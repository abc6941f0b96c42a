# Written by `make rules` from the stages in irandsge/stages/. Change those, and not this file.


use rule answer_analysis as answer_analysis_here with:
    input:
        unpack(if_light("analysis")),
    localrule: True


ruleorder: answer_analysis_here > answer_analysis


use rule backtest_scenario as backtest_scenario_here with:
    input:
        unpack(if_light("backtest")),
    localrule: True


ruleorder: backtest_scenario_here > backtest_scenario


use rule band_counterfactual as band_counterfactual_here with:
    input:
        unpack(if_light("bands")),
    localrule: True


ruleorder: band_counterfactual_here > band_counterfactual


use rule fit_benchmarks as fit_benchmarks_here with:
    input:
        unpack(if_light("benchmarks")),
    localrule: True


ruleorder: fit_benchmarks_here > fit_benchmarks


use rule sample_chain as sample_chain_here with:
    input:
        unpack(if_light("chain")),
    localrule: True


ruleorder: sample_chain_here > sample_chain


use rule judge_claims as judge_claims_here with:
    input:
        unpack(if_light("claims")),
    localrule: True


ruleorder: judge_claims_here > judge_claims


use rule judge_fit as judge_fit_here with:
    input:
        unpack(if_light("fit")),
    localrule: True


ruleorder: judge_fit_here > judge_fit


use rule find_mode as find_mode_here with:
    input:
        unpack(if_light("mode")),
    localrule: True


ruleorder: find_mode_here > find_mode


use rule summarise_posterior as summarise_posterior_here with:
    input:
        unpack(if_light("posterior")),
    localrule: True


ruleorder: summarise_posterior_here > summarise_posterior


use rule render_data as render_data_here with:
    input:
        unpack(if_light("render_data")),
    localrule: True


ruleorder: render_data_here > render_data


use rule render_model as render_model_here with:
    input:
        unpack(if_light("render_model")),
    localrule: True


ruleorder: render_model_here > render_model


use rule compare_welfare as compare_welfare_here with:
    input:
        unpack(if_light("welfare")),
    localrule: True


ruleorder: compare_welfare_here > compare_welfare
