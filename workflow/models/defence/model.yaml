# Persian text in this file is model-made.
title: {en: Shocks and defence spending, fa: تکانه‌ها و مخارج دفاعی}
question:
  en: How does defence spending respond to oil, exchange-rate and tax shocks?
  fa: مخارج دفاعی به تکانه‌های نفتی، ارزی و مالیاتی چه واکنشی نشان می‌دهد؟
citation:
  en: >-
    S. R. Nakhli and F. Khodadadi (1404), "Effects of fiscal, exchange-rate and oil shocks on military
    expenditure in Iran: a DSGE approach", Stable Economy 6(1). In Persian.
  fa: >-
    سیدرضا نخلی و فریده خدادادی (۱۴۰۴)، «بررسی آثار تکانه‌های مالی، ارزی و نفتی بر مخارج نظامی در ایران:
    رهیافت DSGE»، اقتصاد باثبات، دورهٔ ۶، شمارهٔ ۱.
frequency: quarterly

scenarios:
  literal:
    title: {en: Equation (59) as labelled, fa: معادلهٔ (۵۹) مطابق نماد چاپ‌شده}
    note:
      en: Oil and taxes set non-defence spending, and defence takes what is left of current spending.
      fa: نفت و مالیات مخارج غیردفاعی را تعیین می‌کنند و باقی‌ماندهٔ مخارج جاری به دفاع می‌رسد.
    defines: {LITERAL_59: 1}
  literal_rial:
    title: {en: "Equation (59) as labelled, with a rial budget", fa: معادلهٔ (۵۹) مطابق نماد، با بودجهٔ ریالی}
    note:
      en: >-
        As literal, but spending follows the rial value of oil and taxes fall on non-oil GDP. Found by trying
        readings against the claims, it gives the abstract's three impact signs and loses claims 2, 5 and 10.
      fa: >-
        مانند خوانش لفظی، اما مخارج تابع ارزش ریالی نفت است و مالیات تنها از تولید غیرنفتی گرفته می‌شود. این خوانش
        با آزمودن خوانش‌ها بر ادعاها یافت شده؛ سه علامت آنی چکیده را می‌دهد و ادعاهای ۲، ۵ و ۱۰ را از دست می‌دهد.
    defines: {LITERAL_59: 1, RIAL_BUDGET: 1}
  wide_priors:
    extends: data
    title: {en: Wider priors, fa: پیشین‌های گسترده‌تر}
    note:
      en: The paper's prior means with wider spreads, so that the data can move the structural parameters.
      fa: همان میانگین‌های پیشین مقاله با پراکندگی بیشتر، تا داده‌ها بتوانند پارامترهای ساختاری را جابه‌جا کنند.
    priors: &wide
      alpha: {family: beta, mean: 0.412, sd: 0.08}
      rho_oil: {family: beta, mean: 0.64, sd: 0.15}
      rho_rmb: {family: beta, mean: 0.6, sd: 0.15}
      om_y: {family: normal, mean: -1.7, sd: 0.5}
      om_pi: {family: normal, mean: -1.548, sd: 0.5}
      rho_g: {family: beta, mean: 0.34, sd: 0.15}
      sc: {family: gamma, mean: 1.52, sd: 0.4}
      sh: {family: gamma, mean: 2.2, sd: 0.6}
      beta: {family: beta, mean: 0.969, sd: 0.015}
      Psi: {family: gamma, mean: 50, sd: 20}
      theta: {family: gamma, mean: 4.15, sd: 0.8}
      gamma: {family: beta, mean: 0.7, sd: 0.1}
  common:
    extends: data
    priors: *wide
    title: {en: On the common observables, fa: بر مشاهده‌پذیرهای مشترک}
    note:
      en: Estimated on the growth of GDP, prices and oil exports, as the target compare estimates each quarterly model.
      fa: برآورد بر رشد تولید، قیمت‌ها و صادرات نفت، همان‌گونه که هدف compare هر الگوی فصلی را برآورد می‌کند.
    inherit_observables: false
    observables:
      common_gdp:
        <<: &demeaned_growth {growth: true, detrend: demean}
        series: real_gdp
        variable: y
        expression: log(y / y(-1))
        measurement_error: 0.01
        measurement_error_prior: {family: inv_gamma, mean: 0.01, sd: 0.02}
      common_prices: {<<: *demeaned_growth, series: cpi, variable: pi, expression: log(pi)}
      common_oil: &common_oil
        <<: *demeaned_growth
        series: real_oil_exports
        optional: true
        variable: oil
        expression: log(oil / oil(-1))
      common_oil_proxy: {<<: *common_oil, series: export_earnings_proxy, unless: common_oil}

# x_m keeps the paper's value: it means non-oil exports, and the national accounts give only the total.
ratios:
  c_y: {series: consumption_share}
  g_y:
    series: government_share
    note: {en: "Total spending, public investment included.", fa: کل مخارج دولت، شامل سرمایه‌گذاری دولتی.}
  i_y:
    series: investment_share
    note: {en: "The rest of domestic demand.", fa: باقی‌ماندهٔ تقاضای داخلی.}
  oil_y:
    series: oil_share
    fallback:
      reason:
        en: With so little oil, imports would not cover imported consumer and capital goods.
        fa: با این اندازه نفت، واردات کفاف کالاهای مصرفی و سرمایه‌ای وارداتی را نمی‌دهد.
  gD_g: {series: defence_share}
  T_g: {series: tax_share, expression: value / g_y}
  pi_ss: {series: gross_inflation, statistic: geometric_mean, kind: gross_rate}
  rho_oil: {series: oil_price, statistic: persistence}

guards:
  - {condition: c > 0, meaning: {en: Consumption is positive, fa: مصرف مثبت است}}
  - {condition: i > 0, meaning: {en: Investment is positive, fa: سرمایه‌گذاری مثبت است}}
  - condition: fm > 0
    meaning: {en: Imports exceed imported consumer and capital goods, fa: واردات از کالاهای مصرفی و سرمایه‌ای وارداتی بیشتر است}
  - {condition: chi < 1, meaning: {en: Imported inputs cost less than total cost, fa: هزینهٔ نهاده‌های وارداتی از کل هزینه کمتر است}}
  - {condition: mc < 1, meaning: {en: Marginal cost is below the price, fa: هزینهٔ نهایی از قیمت کمتر است}}
  - {condition: gnD > 0, meaning: {en: Defence is only part of current spending, fa: دفاع تنها بخشی از مخارج جاری است}}
  - {condition: gk > 0, meaning: {en: Development spending is positive, fa: مخارج عمرانی مثبت است}}
  - condition: rmb > 0
    meaning: {en: "Base growth is positive, as the rule takes its logarithm", fa: رشد پایهٔ پولی مثبت است، زیرا قاعده از آن لگاریتم می‌گیرد}

estimate: [data, wide_priors]
lead: wide_priors
estimate_on_request: [common]
compare: common
observables:
  # Without these measurement errors, quarterly data make the estimated shocks absurdly large.
  obs_gdp:
    series: gdp
    variable: y
    <<: &noisy {measurement_error: 0.02, measurement_error_prior: {family: inv_gamma, mean: 0.02, sd: 0.1}}
  obs_consumption: {series: consumption, variable: c, <<: *noisy}
  obs_investment: {series: investment, variable: i}
  obs_current: {series: current_spending, variable: gc}
  obs_government: {series: government, variable: gc, unless: obs_current}
  obs_development: {series: development_spending, variable: gk}
  obs_oil_exports: {series: real_oil_exports, variable: oil, optional: true}
  obs_oil_proxy: {series: export_earnings_proxy, variable: oil, optional: true, unless: obs_oil_exports}
  obs_oil_price: {series: oil_price, variable: oil, unless: [obs_oil_exports, obs_oil_proxy]}
  obs_inflation_yoy:
    series: inflation_yoy
    variable: pi
    log: false
    expression: log(pi) + log(pi(-1)) + log(pi(-2)) + log(pi(-3))
    detrend: demean
    unless: obs_inflation
  obs_inflation: {series: inflation, variable: pi, log: false, expression: log(pi), annual: growth, detrend: demean}
  obs_money_growth:
    {series: money_growth, variable: rmb, log: false, expression: log(1 + rmb), annual: sum, detrend: demean, <<: *noisy}

# Our judgement of what is credible for a quarterly model. delta: 2% to 19% a year; beta: a real rate up to 23% a year.
plausible:
  delta: [0.005, 0.05]
  beta: [0.95, 0.999]
  alpha: [0.2, 0.75]
  sc: [0.5, 5]
  sh: [0.25, 10]
  Psi: [0.1, 20]
  theta: [2, 21]
  gamma: [0.1, 0.9]
  stderr eps_a: [0.001, 0.05]
  stderr eps_oil: [0.02, 0.4]
  stderr eps_s: [0.005, 0.25]
  stderr eps_gc: [0.005, 0.25]
  stderr eps_gk: [0.005, 0.5]
  stderr eps_rmb: [0.01, 1]

published_posterior:
  alpha: {mean: 0.347, low: 0.3191, high: 0.3757}
  rho_oil: {mean: 0.400, low: 0.3435, high: 0.4557}
  rho_rmb: {mean: 0.829, low: 0.8077, high: 0.8526}
  om_y: {mean: -1.594, low: -1.6782, high: -1.5145}
  om_pi: {mean: -1.501, low: -1.5833, high: -1.4181}
  rho_g: {mean: 0.291, low: 0.2201, high: 0.3638}
  sc: {mean: 1.532, low: 1.5157, high: 1.5489}
  sh: {mean: 2.201, low: 2.1845, high: 2.2176}
  delta: {mean: 0.151, low: 0.1319, high: 0.1708}
  beta: {mean: 0.982, low: 0.9740, high: 0.9921}
  Psi: {mean: 49, low: 49.911, high: 50.075}  # as printed: the mean lies outside its interval
  theta: {mean: 4.151, low: 4.1346, high: 4.1678}
  gamma: {mean: 0.703, low: 0.6870, high: 0.7198}
  stderr eps_I: {mean: 6.50, low: 5.561, high: 7.41}
  stderr eps_a: {mean: 0.02, low: 0.019, high: 0.03}
  stderr eps_oil: {mean: 0.56, low: 0.493, high: 0.64}
  stderr eps_rmb: {mean: 1.18, low: 0.863, high: 1.48}
  stderr eps_gc: {mean: 0.09, low: 0.081, high: 0.10}
  stderr eps_gk: {mean: 0.09, low: 0.081, high: 0.10}

# The paper prints no moments.
moments:
  gdp: {series: gdp, variable: y}
  consumption: {series: consumption, variable: c}
  investment: {series: investment, variable: i}
  government: {series: government, variable: gc}
  imports: {series: imports, variable: m}
  oil_price: {series: oil_price, variable: oil}
  defence_spending: {series: defence_spending, variable: gD}
  inflation_yoy:
    {series: inflation_yoy, variable: pi, log: false, expression: log(pi) + log(pi(-1)) + log(pi(-2)) + log(pi(-3)), detrend: demean}

tables:
  ratios:
    title: {en: Steady-state ratios (the paper's Table 5 and appendix), fa: نسبت‌های وضعیت پایدار (جدول ۵ و پیوست مقاله)}
    note:
      en: The three published shares of the monetary base add up to 1.09, so bank debt is the residual here.
      fa: جمع سه سهم منتشرشدهٔ پایهٔ پولی ۱٫۰۹ است؛ از این رو بدهی بانک‌ها در اینجا باقی‌مانده است.
    rows:
      - {of: steady_state, variable: c/y, published_data: 0.58, label: {en: Consumption / GDP, fa: مصرف به تولید}}
      - {of: steady_state, variable: i/y, published_data: 0.23, label: {en: Investment / GDP, fa: سرمایه‌گذاری به تولید}}
      - {of: steady_state, variable: g/y, published_data: 0.26, label: {en: Government / GDP, fa: مخارج دولت به تولید}}
      - {of: steady_state, variable: oil/y, published_data: 0.19, label: {en: Oil / GDP, fa: نفت به تولید}}
      - {of: steady_state, variable: om_g*oil/g, published_data: 0.45, label: {en: Budget oil / spending, fa: نفت بودجه به مخارج}}
      - {of: steady_state, variable: T/g, published_data: 0.37, label: {en: Taxes / spending, fa: مالیات به مخارج}}
      - {of: steady_state, variable: other/g, published_data: 0.14, label: {en: Other revenue / spending, fa: سایر درآمدها به مخارج}}
      - {of: steady_state, variable: gc/g, published_data: 0.7, label: {en: Current / total spending, fa: مخارج جاری به کل مخارج}}
      - {of: steady_state, variable: gD/g, published_data: 0.12, label: {en: Defence / total spending, fa: مخارج دفاعی به کل مخارج}}
      - {of: steady_state, variable: x/(m-x), published_data: 0.26, label: {en: Exports / non-oil deficit, fa: صادرات به کسری تجاری غیرنفتی}}
      - {of: steady_state, variable: cm/m, published_data: 0.15, label: {en: Consumer goods / imports, fa: کالاهای مصرفی به واردات}}
      - {of: steady_state, variable: im/m, published_data: 0.23, label: {en: Capital goods / imports, fa: کالاهای سرمایه‌ای به واردات}}
      - {of: steady_state, variable: fm/m, published_data: 0.62, label: {en: Inputs / imports, fa: نهاده‌ها به واردات}}
      - {of: steady_state, variable: fr/mb, published_data: 0.57, label: {en: Reserves / base, fa: ذخایر خارجی به پایهٔ پولی}}
      - {of: steady_state, variable: dg/mb, published_data: 0.13, label: {en: Government debt / base, fa: بدهی دولت به پایهٔ پولی}}
      - {of: steady_state, variable: dc/mb, published_data: 0.39, label: {en: Bank debt / base, fa: بدهی بانک‌ها به پایهٔ پولی}}
      - {of: steady_state, variable: oil/mb, published_data: 1.68, label: {en: Oil / base, fa: نفت به پایهٔ پولی}}

figures:
  oil:
    {shock: eps_oil, variables: [gD, shD, gnD, y, c, i, pi, e, T], key: true, title: {en: Oil shock (the paper's Figure 3), fa: تکانهٔ نفتی (شکل ۳ مقاله)}}
  exchange_rate:
    {shock: eps_s, variables: [gD, shD, gnD, y, c, i, pi, e, x], title: {en: Depreciation (the paper's Figure 4), fa: افزایش نرخ ارز (شکل ۴ مقاله)}}
  tax:
    shock: eps_T
    variables: [gD, shD, gnD, T]
    scenarios: [paper, literal, literal_rial]
    title: {en: Tax shock under three readings (the paper's Figure 5), fa: تکانهٔ مالیاتی در سه خوانش (شکل ۵ مقاله)}
oil_comparison: {shock: eps_oil, oil: oil, output: y, consumption: c, investment: i, inflation: pi}

# Values are percent of the steady state for a 1% shock, or a count of quarters.
claims:
  - id: 1
    headline: true
    statement: {en: An oil windfall raises defence spending at once., fa: افزایش درآمد نفت بی‌درنگ مخارج دفاعی را بالا می‌برد.}
    <<: &oil {shock: eps_oil, size: 0.01, variable: gD}
    periods: 1
    sign: positive
  - id: 2
    statement:
      en: The oil effect fades and is slightly negative from the fifth quarter.
      fa: اثر نفت فروکش می‌کند و از فصل پنجم اندکی منفی می‌شود.
    <<: *oil
    periods: [5, 20]
    statistic: max
    sign: negative
    also: [{periods: 1, sign: positive}, {periods: [5, 40], statistic: share_of_peak, below: 0.1}]
    note:
      en: Real appreciation causes the reversal, so its date depends on the assumed w_fr.
      fa: علت برگشت، تقویت واقعی ریال است؛ پس زمان آن به مقدار فرضی w_fr بستگی دارد.
  - id: 3
    headline: true
    statement: {en: A depreciation raises defence spending at once., fa: افزایش نرخ ارز بی‌درنگ مخارج دفاعی را بالا می‌برد.}
    <<: &rate {shock: eps_s, size: 0.01, variable: gD}
    periods: 1
    sign: positive
    note:
      en: It works through the rial value of oil. Arms imports, the paper's explanation, are not in its model.
      fa: این اثر از راه ارزش ریالی نفت است. واردات تسلیحات، که توضیح مقاله است، در الگوی آن نیست.
  - id: 4
    headline: true
    statement:
      en: The effect of a depreciation dies out slowly (above 5% of its peak for over two years).
      fa: اثر افزایش نرخ ارز به‌کندی از میان می‌رود (بیش از دو سال بالاتر از ۵٪ اوج خود).
    <<: *rate
    statistic: last_period_above
    threshold: 0.05
    above: 8
    note: {en: This rests on the assumed rho_s., fa: این نتیجه بر مقدار فرضی rho_s استوار است.}
  - id: 5
    statement: {en: A depreciation crowds out non-defence spending., fa: افزایش نرخ ارز مخارج غیردفاعی را کاهش می‌دهد.}
    <<: *rate
    variable: gnD
    periods: 1
    sign: negative
  - id: 6
    headline: true
    statement: {en: A tax rise first lowers defence spending., fa: افزایش مالیات در آغاز مخارج دفاعی را کاهش می‌دهد.}
    <<: &tax {shock: eps_T, size: 0.01, variable: gD}
    periods: 1
    sign: negative
    note:
      en: Taxes enter (59) with a positive weight. The fall needs (59) to set non-defence spending instead.
      fa: مالیات با وزن مثبت در (۵۹) می‌آید. کاهش تنها وقتی رخ می‌دهد که (۵۹) مخارج غیردفاعی را تعیین کند.
  - id: 7
    headline: true
    statement: {en: The tax effect later turns from negative to positive., fa: اثر مالیات بعدها از منفی به مثبت می‌گراید.}
    <<: *tax
    periods: [2, 40]
    statistic: max
    sign: positive
    also: [{periods: 1, sign: negative}]
    note:
      en: Taxes are lump-sum and the shock lasts one quarter, so nothing carries its effect forward.
      fa: مالیات یکجاست و تکانه یک فصل می‌پاید؛ پس چیزی اثر آن را به دوره‌های بعد نمی‌برد.
  - id: 8
    headline: true
    statement: {en: Oil and exchange-rate effects outlast the tax effect., fa: اثر تکانه‌های نفتی و ارزی از اثر مالیات ماندگارتر است.}
    <<: *oil
    statistic: last_period_above
    threshold: 0.05
    descending: [{shock: eps_oil}, {shock: eps_T}]
    also: [{descending: [{shock: eps_s}, {shock: eps_T}]}]
  - id: 9
    headline: true
    statement:
      en: Oil and exchange-rate effects differ in size from the tax effect.
      fa: دامنهٔ اثر تکانه‌های نفتی و ارزی با اثر مالیات تفاوت دارد.
    untestable: {en: The paper does not say which is larger., fa: مقاله نمی‌گوید کدام بزرگ‌تر است.}
  - id: 10
    statement: {en: A trade shock raises defence spending., fa: تکانهٔ تجاری مخارج دفاعی را بالا می‌برد.}
    <<: *oil
    shock: eps_yf
    periods: 1
    sign: positive
    note: {en: In the extended English abstract only; read as foreign output., fa: تنها در چکیدهٔ مبسوط انگلیسی؛ تکانهٔ تولید خارجی فرض شده است.}
  - id: 11
    statement: {en: An inflationary shock first lowers defence spending., fa: تکانهٔ تورمی در آغاز مخارج دفاعی را کاهش می‌دهد.}
    <<: *oil
    shock: eps_rmb
    periods: 1
    sign: negative
    note: {en: In the extended English abstract only; read as base growth., fa: تنها در چکیدهٔ مبسوط انگلیسی؛ تکانهٔ رشد پایهٔ پولی فرض شده است.}

parameters:
  beta: &posterior {origin: paper, note: {en: Posterior mean., fa: میانگین پسین.}}
  sc: *posterior
  sh: *posterior
  delta: *posterior
  alpha: *posterior
  rho_oil: *posterior
  rho_g: *posterior
  rho_rmb: *posterior
  om_y: *posterior
  om_pi: *posterior
  stderr eps_a: *posterior
  stderr eps_oil: *posterior
  stderr eps_I: *posterior
  stderr eps_rmb: *posterior
  rho_a: &printed {origin: paper}
  wc: *printed
  wi: *printed
  om_g: *printed
  c_y: *printed
  i_y: *printed
  g_y: *printed
  oil_y: *printed
  x_m: *printed
  gc_g: *printed
  gD_g: *printed
  T_g: *printed
  oil_mb: *printed
  fr_mb: *printed
  dg_mb: *printed
  Psi: {origin: decoded, note: {en: "Midpoint of PsiI's interval, which excludes the printed mean.", fa: میانهٔ بازهٔ PsiI؛ میانگین چاپ‌شده بیرون از بازه است.}}
  theta: {origin: decoded, note: {en: "The row muP, judged by its name and size.", fa: ردیف muP، بر پایهٔ نام و اندازهٔ آن.}}
  gamma: {origin: decoded, note: {en: "The row lamp, judged by its beta prior; uncertain.", fa: ردیف lamp، بر پایهٔ پیشین بتای آن؛ نامطمئن.}}
  om_b: {origin: decoded, note: {en: "The row omag; uncertain, but it moves only debt.", fa: ردیف omag؛ نامطمئن، اما تنها بر بدهی اثر دارد.}}
  phi_c: &oil_share {origin: decoded, note: {en: "The share paid for by oil, read as an elasticity.", fa: سهم تأمین‌شده از نفت، که کشش تعبیر شده است.}}
  phi_k: *oil_share
  stderr eps_gc: &spending {origin: decoded, note: {en: "The paper's single spending shock, u_g.", fa: تنها تکانهٔ مخارج در مقاله، u_g.}}
  stderr eps_gk: *spending
  s_oil: {origin: assumed, note: {en: As for current spending., fa: مانند مخارج جاری.}}
  theta_m: &domestic {origin: assumed, note: {en: As for domestic goods., fa: مانند کالاهای داخلی.}}
  gamma_m: *domestic
  sm: &usual {origin: assumed, note: {en: A common value., fa: مقدار متعارف.}}
  muc: *usual
  mui: *usual
  theta_x: *usual
  rho_pif: *usual
  rho_yf: *usual
  tau: {origin: assumed, note: {en: Taxes move with GDP., fa: مالیات متناسب با تولید است.}}
  rho_s: &managed {origin: assumed, note: {en: A managed rate adjusts slowly., fa: نرخ مدیریت‌شده به‌کندی تعدیل می‌شود.}}
  rho_o: *managed
  w_fr: {origin: assumed, note: {en: More reserves mean a stronger rial., fa: ذخایر بیشتر ریال را تقویت می‌کند.}}
  w_pi: {origin: assumed, note: {en: More inflation means a weaker rial., fa: تورم بیشتر ریال را تضعیف می‌کند.}}
  pi_ss: {origin: assumed, note: {en: About 22% a year., fa: حدود ۲۲٪ در سال.}}
  pif_ss: {origin: assumed, note: {en: About 2% a year., fa: حدود ۲٪ در سال.}}
  stderr eps_s: &unit {origin: assumed, note: {en: Not reported; set to 1%., fa: گزارش نشده؛ ۱٪ فرض شده است.}}
  stderr eps_o: *unit
  stderr eps_T: *unit
  stderr eps_pif: *unit
  stderr eps_yf: *unit

labels: {
  y: تولید ناخالص داخلی, c: مصرف خصوصی, i: سرمایه‌گذاری خصوصی, k: سرمایه, h: ساعات کار, w: دستمزد واقعی,
  lam: مطلوبیت نهایی مصرف, R: نرخ بهرهٔ اسمی, pi: تورم, z: رشد سرمایه‌گذاری پس از کسر تکانه, q: ارزش سرمایهٔ نصب‌شده,
  rk: نرخ اجارهٔ سرمایه, cd: مصرف کالاهای داخلی, cm: واردات مصرفی, id: سرمایه‌گذاری با کالاهای داخلی, im: واردات سرمایه‌ای,
  fm: نهاده‌های وارداتی, pI: قیمت سرمایه‌گذاری, pd: قیمت کالاهای داخلی, p_cm: قیمت واردات مصرفی,
  p_im: قیمت واردات سرمایه‌ای, p_fm: قیمت نهاده‌های وارداتی, yd: ستاندهٔ ناخالص غیرنفتی, mc: هزینهٔ نهایی واقعی,
  pi_d: تورم کالاهای داخلی, N_d: هزینهٔ تنزیل‌شدهٔ کالاهای داخلی, D_d: درآمد تنزیل‌شدهٔ کالاهای داخلی,
  r_d: قیمت بهینهٔ کالاهای داخلی, v_d: پراکندگی قیمت کالاهای داخلی,
  pi_cm: تورم واردات مصرفی, N_cm: هزینهٔ تنزیل‌شدهٔ واردات مصرفی, D_cm: درآمد تنزیل‌شدهٔ واردات مصرفی,
  r_cm: قیمت بهینهٔ واردات مصرفی, v_cm: پراکندگی قیمت واردات مصرفی,
  pi_im: تورم واردات سرمایه‌ای, N_im: هزینهٔ تنزیل‌شدهٔ واردات سرمایه‌ای, D_im: درآمد تنزیل‌شدهٔ واردات سرمایه‌ای,
  r_im: قیمت بهینهٔ واردات سرمایه‌ای, v_im: پراکندگی قیمت واردات سرمایه‌ای,
  pi_fm: تورم نهاده‌های وارداتی, N_fm: هزینهٔ تنزیل‌شدهٔ نهاده‌های وارداتی, D_fm: درآمد تنزیل‌شدهٔ نهاده‌های وارداتی,
  r_fm: قیمت بهینهٔ نهاده‌های وارداتی, v_fm: پراکندگی قیمت نهاده‌های وارداتی,
  x: صادرات غیرنفتی, m: واردات, nx: خالص صادرات, kf: خالص ورود منابع خارجی, e: نرخ ارز واقعی آزاد, eo: نرخ ارز واقعی رسمی,
  dep: رشد نرخ ارز اسمی, mb: پایهٔ پولی واقعی, rmb: رشد پایهٔ پولی, fr: ذخایر خارجی, dg: بدهی دولت به بانک مرکزی,
  dc: بدهی بانک‌ها به بانک مرکزی, g: مخارج دولت, gc: مخارج جاری, gk: مخارج عمرانی, gD: مخارج دفاعی,
  gnD: مخارج جاری غیردفاعی, shD: سهم دفاع از مخارج, T: مالیات, bd: کسری بودجه, b: اوراق دولتی, a: بهره‌وری,
  oil: درآمد دلاری نفت, pif: تورم خارجی, yf: تولید خارجی,

  eps_oil: تکانهٔ درآمد نفت, eps_s: تکانهٔ نرخ ارز آزاد, eps_T: تکانهٔ مالیات, eps_o: تکانهٔ نرخ ارز رسمی,
  eps_a: تکانهٔ بهره‌وری, eps_I: تکانهٔ سرمایه‌گذاری, eps_rmb: تکانهٔ رشد پایهٔ پولی, eps_gc: تکانهٔ مخارج جاری,
  eps_gk: تکانهٔ مخارج عمرانی, eps_pif: تکانهٔ تورم خارجی, eps_yf: تکانهٔ تولید خارجی,

  beta: عامل تنزیل, sc: انحنای مطلوبیت مصرف, sh: عکس کشش فریش, sm: انحنای مطلوبیت پول, delta: نرخ استهلاک,
  alpha: سهم سرمایه از ارزش افزوده, Psi: هزینهٔ تعدیل سرمایه‌گذاری, wc: سهم کالای داخلی در مصرف,
  wi: سهم کالای داخلی در سرمایه‌گذاری, muc: کشش جانشینی واردات در مصرف, mui: کشش جانشینی واردات در سرمایه‌گذاری,
  theta: کشش جانشینی کالاهای داخلی, gamma: چسبندگی قیمت‌های داخلی, theta_m: کشش جانشینی کالاهای وارداتی,
  gamma_m: چسبندگی قیمت‌های وارداتی, theta_x: کشش قیمتی صادرات, w_fr: واکنش نرخ آزاد به ذخایر, w_pi: واکنش نرخ آزاد به تورم,
  om_y: واکنش رشد پایهٔ پولی به تولید, om_pi: واکنش رشد پایهٔ پولی به تورم, om_g: سهم بودجه از درآمد نفت,
  om_b: سهم اوراق در تأمین کسری, phi_c: کشش نفتی مخارج جاری, phi_k: کشش نفتی مخارج عمرانی, s_oil: سهم نفت در تأمین دفاع,
  tau: کشش درآمدی مالیات, rho_a: ماندگاری بهره‌وری, rho_oil: ماندگاری درآمد نفت, rho_g: ماندگاری مخارج دولت,
  rho_rmb: ماندگاری رشد پایهٔ پولی, rho_s: ماندگاری نرخ آزاد, rho_o: ماندگاری نرخ رسمی, rho_pif: ماندگاری تورم خارجی,
  rho_yf: ماندگاری تولید خارجی, pi_ss: تورم ناخالص بلندمدت, pif_ss: تورم ناخالص بلندمدت خارجی, c_y: نسبت مصرف به تولید,
  i_y: نسبت سرمایه‌گذاری به تولید, g_y: نسبت مخارج دولت به تولید, oil_y: نسبت درآمد نفت به تولید,
  x_m: نسبت صادرات غیرنفتی به واردات, gc_g: سهم مخارج جاری از کل مخارج, gD_g: سهم دفاع از کل مخارج,
  T_g: نسبت مالیات به مخارج, oil_mb: نسبت درآمد نفت به پایهٔ پولی, fr_mb: نسبت ذخایر به پایهٔ پولی,
  dg_mb: نسبت بدهی دولت به پایهٔ پولی, A: مقیاس تولید, chi: سهم نهاده‌های وارداتی از هزینه, chi_h: وزن کار در مطلوبیت,
  chi_m: وزن پول در مطلوبیت, wedge: شکاف بازده سرمایه, om_fr: سهم ذخایر از درآمد نفت, a1: وزن نفت در قاعدهٔ مخارج,
  a2: وزن مالیات در قاعدهٔ مخارج, x_ss: مقیاس صادرات, eo_ss: میانگین نرخ ارز واقعی رسمی, other: سایر درآمدهای دولت,
}
