# Persian text in this file is model-made.
title: {en: The core model, fa: الگوی پایه}
question:
  en: >-
    What moves Iran's growth, inflation and exchange rate, and where are they heading? This model is irandsge's
    own, and no paper's.
  fa: >-
    رشد، تورم و نرخ ارز ایران را چه چیزی جابه‌جا می‌کند و این‌ها به کدام سو می‌روند؟ این الگو ساختهٔ خود irandsge است
    و از هیچ مقاله‌ای نیامده است.
frequency: quarterly

scenarios:
  paper:
    title: {en: Prior means, fa: میانگین‌های پیشین}
  data:
    title: {en: Estimated, fa: برآوردشده}

guards:
  - {condition: c > 0, meaning: {en: Private spending is positive, fa: مخارج خصوصی مثبت است}}
  - {condition: x > 0, meaning: {en: Oil pays for only part of imports, fa: نفت تنها بخشی از واردات را تأمین می‌کند}}
  - {condition: R > 1, meaning: {en: The nominal interest rate is positive, fa: نرخ بهرهٔ اسمی مثبت است}}

estimate: [data]
lead: data
backtest: {first_origin: 1395Q4}
observables:
  obs_gdp:
    series: real_gdp
    variable: dy
    growth: true
    # The quarters to 1395 come from a workbook that is far noisier than the Statistical Centre's.
    stretches:
      old:
        start: 1369Q1
        end: 1395Q4
        source: Forecast-Toolbox
        measurement_error: 0.01
        measurement_error_prior: {family: inv_gamma, mean: 0.01, sd: 0.02}
  obs_prices: {series: cpi, variable: dp, growth: true}
  obs_money: {series: broad_money, variable: dm, growth: true, annual: end}
  obs_dollar: {series: exchange_rate, variable: ds, growth: true}
  obs_oil_price: {series: oil_price, variable: dpo, growth: true}
  obs_oil_exports:
    series: real_oil_exports
    variable: dox
    growth: true
    <<: &noisy {measurement_error: 0.05, measurement_error_prior: {family: inv_gamma, mean: 0.05, sd: 0.05}}
  # Before a fetch, only the volume of all exports shows the sanctions.
  obs_export_volume:
    series: export_volume
    variable: s
    growth: true
    expression: log(g) - oil_im * (s - s(-1)) + (1 - oil_im) * log(x / x(-1))
    unless: obs_oil_exports
    <<: *noisy

# What is credible for a quarterly model; docs/models/core.md gives the grounds.
plausible:
  growth: [0, 1.5]
  inflation: [2.5, 9]
  h: [0.1, 0.9]
  sigm: [0.5, 5]
  alpha: [0.08, 0.3]
  kd: [0.01, 1]
  km: [0.01, 1]
  phi_pi: [-2, 0.9]
  s_im: [0, 1]
  s_a: [0, 0.25]
  stderr e_s: [0.02, 0.3]
  stderr e_po: [0.05, 0.3]
  stderr e_m: [0.002, 0.05]
  stderr e_pibar: [0, 0.015]
  stderr e_d: [0.005, 0.25]
  stderr e_g: [0.001, 0.05]
