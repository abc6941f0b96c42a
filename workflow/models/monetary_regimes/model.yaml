# Persian text in this file is model-made.
title: {en: Two monetary regimes, fa: دو رژیم سیاست پولی}
question:
  en: How does a shock to an interbank-rate rule compare with a shock to a base-growth rule?
  fa: تکانهٔ قاعدهٔ نرخ بین‌بانکی با تکانهٔ قاعدهٔ رشد پایهٔ پولی چه تفاوتی دارد؟
citation:
  en: >-
    L. Torki and V. Sanizadeh (1402), "Designing an open-economy DSGE model to examine the effect of monetary
    policies on Iran's macroeconomic variables", Economic Research (Growth and Sustainable Development) 23(1), 29-53.
    In Persian.
  fa: >-
    لیلا ترکی و والا صنیع‌زاده (۱۴۰۲)، «طراحی الگوی تعادل عمومی پویای تصادفی اقتصاد باز جهت بررسی تأثیر سیاست‌های
    پولی بر متغیرهای کلان اقتصاد ایران»، پژوهش‌های اقتصادی (رشد و توسعهٔ پایدار)، سال ۲۳، شمارهٔ ۱، صص ۲۹–۵۳.
frequency: quarterly

scenarios:
  paper:
    title: {en: Interest-rate regime, fa: رژیم نرخ بهره}
  money_growth:
    title: {en: Money-growth regime, fa: رژیم رشد پول}
    note: {en: The base-growth rule (64) replaces the rate rule (63)., fa: قاعدهٔ رشد پایهٔ پولی (۶۴) جای قاعدهٔ نرخ (۶۳) را می‌گیرد.}
    defines: {REGIME: 2}
  money_growth_data:
    extends: money_growth
    title: {en: "Money-growth regime, from the data", fa: رژیم رشد پول، برگرفته از داده‌ها}
    ratios: data
  reserve_ratio:
    title: {en: Reserve ratio as instrument (R), fa: نسبت ذخیره به‌عنوان ابزار (R)}
    <<: &reserve_ratio
      note:
        en: The reserve ratio adjusts in place of open-market operations. The loan rate moves as claimed, but not the base.
        fa: نسبت ذخیره به جای عملیات بازار باز تعدیل می‌شود. نرخ تسهیلات مطابق ادعا حرکت می‌کند، اما پایهٔ پولی نه.
      defines: {RESERVE_RATIO: 1}
  money_growth_reserve_ratio:
    extends: money_growth
    title: {en: "Money growth, reserve ratio as instrument (R)", fa: رشد پول، با نسبت ذخیره به‌عنوان ابزار (R)}
    <<: *reserve_ratio
  adjustment_cost:
    title: {en: Costly capital adjustment (K), fa: تعدیل پرهزینهٔ سرمایه (K)}
    <<: &adjustment_cost
      note:
        en: A cost of changing capital, which the paper lacks, lets the real rate move.
        fa: هزینهٔ تعدیل سرمایه، که در مقاله نیست، به نرخ واقعی امکان تغییر می‌دهد.
      defines: {ADJUSTMENT_COST: 1}
  money_growth_adjustment_cost:
    extends: money_growth
    title: {en: "Money growth, costly capital adjustment (K)", fa: رشد پول، با تعدیل پرهزینهٔ سرمایه (K)}
    <<: *adjustment_cost
  common:
    extends: data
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
        expression: log((pD * y + e * oil) / (pD(-1) * y(-1) + e(-1) * oil(-1)))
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
    # The paper calibrates. These priors are ours, centred on the values in model.mod but for oil's shock,
    # which the file sets at 1% like every other.
    priors:
      th_D: {family: beta, mean: 0.5, sd: 0.15}
      tau_D: {family: beta, mean: 0.715, sd: 0.15}
      rho_r: {family: beta, mean: 0.73, sd: 0.1}
      rho_A: {family: beta, mean: 0.76, sd: 0.15}
      rho_oil: {family: beta, mean: 0.56, sd: 0.15}
      rho_g: {family: beta, mean: 0.64, sd: 0.15}
      rho_pitar: {family: beta, mean: 0.8, sd: 0.15}
      stderr eps_pol: {family: inv_gamma, mean: 0.01, sd: 0.02}
      stderr eps_oil: {family: inv_gamma, mean: 0.15, sd: 0.3}
      stderr eps_A: {family: inv_gamma, mean: 0.01, sd: 0.02}
      stderr eps_g: {family: inv_gamma, mean: 0.01, sd: 0.02}
      stderr eps_D: {family: inv_gamma, mean: 0.01, sd: 0.02}
      stderr eps_pitar: {family: inv_gamma, mean: 0.01, sd: 0.02}

estimate_on_request: [common]
compare: common

# The model's ratios are to non-oil output, so a share of GDP is scaled by 1 + oil_y.
ratios:
  oil_y:
    series: oil_share
    expression: value / (1 - value)
    fallback:
      reason:
        en: All oil goes to the budget in this model, so this much of it would make taxes negative.
        fa: در این الگو همهٔ نفت به بودجه می‌رود؛ پس این اندازه نفت مالیات را منفی می‌کند.
  g_y: {series: government_share, expression: value * (1 + oil_y), note: &non_oil {en: Over non-oil output., fa: نسبت به تولید غیرنفتی.}}
  i_y:
    series: investment_share
    expression: value * (1 + oil_y)
    note: *non_oil
    fallback:
      reason:
        en: At the paper's capital share, this much investment would put marginal cost above the price.
        fa: با سهم سرمایهٔ مقاله، این اندازه سرمایه‌گذاری هزینهٔ نهایی را از قیمت بالاتر می‌برد.
  pi0: {series: gross_inflation, statistic: geometric_mean, kind: gross_rate}
  rho_oil: {series: oil_price, statistic: persistence}
  rho_g: {series: government, statistic: persistence}

guards:
  - {condition: mc < 1, meaning: {en: Marginal cost is below the price, fa: هزینهٔ نهایی از قیمت کمتر است}}
  - {condition: c > 0, meaning: {en: Consumption is positive, fa: مصرف مثبت است}}
  - {condition: t > 0, meaning: {en: Taxes are positive, fa: مالیات مثبت است}}
  - {condition: z > 0, meaning: {en: Oil revenue covers the growth of reserves, fa: درآمد نفت رشد ذخایر را پوشش می‌دهد}}
  - {condition: rd > 0, meaning: {en: The deposit rate is positive, fa: نرخ سپرده مثبت است}}
  - {condition: mb > 0, meaning: {en: The monetary base is positive, fa: پایهٔ پولی مثبت است}}
  - {condition: b > dg, meaning: {en: Banks hold some of the government's bonds, fa: بانک‌ها بخشی از اوراق دولت را دارند}}

# The paper prints no moments.
moments:
  gdp: {series: gdp, variable: y, expression: log(pD * y + e * oil)}
  non_oil_gdp: {series: non_oil_gdp, variable: y}
  consumption: {series: consumption, variable: c}
  investment: {series: investment, variable: i}
  government: {series: government, variable: g}
  imports: {series: imports, variable: imp}
  inflation_yoy:
    {series: inflation_yoy, variable: pi, log: false, expression: log(pi) + log(pi(-1)) + log(pi(-2)) + log(pi(-3)), detrend: demean}

tables:
  ratios:
    title: {en: Steady-state ratios (the paper's Table 4), fa: نسبت‌های وضعیت پایدار (جدول ۴ مقاله)}
    note:
      en: The published ratios cannot all hold at once; oil over reserves and the reserve ratio give way.
      fa: نسبت‌های منتشرشده با هم سازگار نیستند؛ نسبت نفت به ذخایر و نسبت ذخیرهٔ قانونی کنار گذاشته شده‌اند.
    rows:
      - {of: steady_state, variable: c/y, published_data: 0.66, label: {en: Consumption / output, fa: مصرف به تولید}}
      - {of: steady_state, variable: i/y, published_data: 0.27, label: {en: Investment / output, fa: سرمایه‌گذاری به تولید}}
      - {of: steady_state, variable: g/y, published_data: 0.17, label: {en: Government / output, fa: مخارج دولت به تولید}}
      - {of: steady_state, variable: oil/y, published_data: 0.10, label: {en: Oil / output, fa: نفت به تولید}}
      - {of: steady_state, variable: d/mb, published_data: 5.05, label: {en: Deposits / base, fa: سپرده‌ها به پایهٔ پولی}}
      - {of: steady_state, variable: m/mb, published_data: 0.26, label: {en: Cash / base, fa: اسکناس به پایهٔ پولی}}
      - {of: steady_state, variable: fr/mb, published_data: 0.47, label: {en: Reserves / base, fa: ذخایر خارجی به پایهٔ پولی}}
      - {of: steady_state, variable: dg/mb, published_data: 0.30, label: {en: Government debt / base, fa: بدهی دولت به پایهٔ پولی}}
      - {of: steady_state, variable: dc/mb, published_data: 0.23, label: {en: Bank debt / base, fa: بدهی بانک‌ها به پایهٔ پولی}}
      - {of: steady_state, variable: dc/l, published_data: 0.06, label: {en: Bank debt / loans, fa: بدهی بانک‌ها به تسهیلات}}
      - {of: steady_state, variable: di/l, published_data: 0.05, label: {en: Interbank debt / loans, fa: بدهی بین‌بانکی به تسهیلات}}
      - {of: steady_state, variable: rk*k/l, published_data: 0.42, label: {en: Rents / loans, fa: اجارهٔ سرمایه به تسهیلات}}
      - {of: steady_state, variable: w*n/l, published_data: 0.58, label: {en: Wages / loans, fa: دستمزد به تسهیلات}}
      - {of: steady_state, variable: rl/ri, published_data: 1.25, label: {en: Loan rate / interbank rate, fa: نرخ تسهیلات به نرخ بین‌بانکی}}
      - {of: steady_state, variable: dg/d, published_data: 0.05, label: {en: Government debt / deposits, fa: بدهی دولت به سپرده‌ها}}
      - {of: steady_state, variable: oil/fr, published_data: 0.17, label: {en: Oil / reserves, fa: نفت به ذخایر خارجی}}
      - {of: steady_state, variable: rr, published_data: 0.12, label: {en: Reserve ratio, fa: نسبت ذخیرهٔ قانونی}}
      - {of: steady_state, variable: pi^4, published_data: 1.2, label: {en: Gross annual inflation, fa: تورم ناخالص سالانه}}

analyses:
  loss:
    against: [money_growth]
    loss: &loss {log(pi): 1, log(y): 0.5}
  welfare:
    against: [money_growth]
    welfare:
      utility: c^(1-sc)/(1-sc) + chi*m^(1-phi)/(1-phi) - n^(1+sn)/(1+sn)
      discount: beta
      consumption: c
    note:
      en: >-
        The Phillips curves are log-linear, so this leaves out the cost of price dispersion, and inflation
        looks cheaper than it is. Rely on the loss.
      fa: >-
        منحنی‌های فیلیپس لگاریتم-خطی‌اند؛ پس هزینهٔ پراکندگی قیمت‌ها در این‌جا نیامده است و تورم کم‌هزینه‌تر از
        آنچه هست می‌نماید. به زیان تکیه کنید.
  best_rate_rule:
    title: {en: The best interest-rate rule, fa: بهترین قاعدهٔ نرخ بهره}
    best_rule: &search {parameters: {rho_pi: [0, 5], rho_y: [0, 2]}, loss: *loss}
  best_money_rule:
    title: {en: The best money-growth rule, fa: بهترین قاعدهٔ رشد پول}
    scenario: money_growth
    best_rule: *search

figures:
  regimes:
    shock: eps_pol
    variables: &shown [y, pi, rl, l, c, imp, ex, rmb, rreal]
    scenarios: [paper, money_growth]
    key: true
    title: {en: A rate rise against a rise in base growth, fa: افزایش نرخ بهره در برابر افزایش رشد پایهٔ پولی}
  rate_variants:
    shock: eps_pol
    variables: *shown
    scenarios: [paper, data, reserve_ratio, adjustment_cost]
    title: {en: Rate shock in each variant, fa: تکانهٔ نرخ بهره در هر نسخه}
  money_variants:
    shock: eps_pol
    variables: *shown
    scenarios: [money_growth, money_growth_data, money_growth_reserve_ratio, money_growth_adjustment_cost]
    title: {en: Base-growth shock in each variant, fa: تکانهٔ رشد پایهٔ پولی در هر نسخه}
oil_comparison: {shock: eps_oil, oil: oil, output: y, consumption: c, investment: i, inflation: pi}

# Values follow a policy shock of 0.01: percent of the steady state, or quarterly points for interest rates.
claims:
  - id: 1
    headline: true
    statement: {en: A rate rise lowers non-oil output., fa: افزایش نرخ بهره تولید غیرنفتی را کاهش می‌دهد.}
    <<: &rate {shock: eps_pol, size: 0.01, periods: 1}
    variable: y
    sign: negative
  - {id: 2, <<: *rate, variable: l, sign: negative,
     statement: {en: A rate rise lowers bank loans., fa: افزایش نرخ بهره تسهیلات بانکی را کاهش می‌دهد.}}
  - {id: 3, <<: *rate, variable: [w, n], sign: negative,
     statement: {en: A rate rise lowers wages and employment., fa: افزایش نرخ بهره دستمزد و اشتغال را کاهش می‌دهد.}}
  - {id: 4, headline: true, <<: *rate, variable: [c, imp], sign: negative,
     statement: {en: A rate rise lowers consumption and imports., fa: افزایش نرخ بهره مصرف و واردات را کاهش می‌دهد.}}
  - {id: 5, <<: *rate, variable: [mb, rmb, di, dc], sign: negative,
     statement: {en: "A rate rise lowers the base, its growth and banks' borrowing.", fa: افزایش نرخ بهره پایهٔ پولی، رشد آن و استقراض بانک‌ها را کاهش می‌دهد.}}
  - {id: 6, <<: *rate, variable: rreal, unit: points, sign: positive,
     statement: {en: A rate rise raises the real deposit rate., fa: افزایش نرخ بهره نرخ واقعی سپرده را بالا می‌برد.}}
  - id: 7
    headline: true
    statement: {en: A rate rise raises the loan and deposit rates., fa: افزایش نرخ بهره نرخ‌های تسهیلات و سپرده را بالا می‌برد.}
    <<: *rate
    variable: [rl, rd]
    unit: points
    sign: positive
    note:
      en: With capital free to adjust, the real rate barely moves and nominal rates fall with expected inflation.
      fa: چون تعدیل سرمایه بی‌هزینه است، نرخ واقعی تقریباً ثابت می‌ماند و نرخ‌های اسمی با تورم انتظاری پایین می‌آیند.
  - id: 8
    headline: true
    statement: {en: "A rate rise first raises inflation, which falls later.", fa: افزایش نرخ بهره تورم را نخست بالا و سپس پایین می‌برد.}
    <<: *rate
    variable: pi
    sign: positive
    also: [{periods: [2, 12], statistic: min, sign: negative}]
    note: &cost_channel
      en: Marginal cost moves 4.5 times as much as output, which swamps the cost of loans.
      fa: هزینهٔ نهایی ۴٫۵ برابر تولید تغییر می‌کند و اثر هزینهٔ وام را می‌پوشاند.

  - id: 9
    statement: {en: A money shock raises base growth., fa: تکانهٔ پولی رشد پایهٔ پولی را بالا می‌برد.}
    <<: &money {home: money_growth, shock: eps_pol, size: 0.01, periods: 1}
    variable: rmb
    sign: positive
  - {id: 10, headline: true, <<: *money, variable: [l, n], sign: positive,
     statement: {en: A money shock raises loans and employment., fa: تکانهٔ پولی تسهیلات و اشتغال را بالا می‌برد.}}
  - {id: 11, headline: true, <<: *money, variable: y, sign: positive, also: [{periods: [8, 40], statistic: share_of_peak, below: 0.1}],
     statement: {en: "A money shock raises output, and the effect is gone in two years.", fa: تکانهٔ پولی تولید را بالا می‌برد و اثر آن ظرف دو سال از میان می‌رود.}}
  - {id: 12, <<: *money, variable: [c, imp], sign: positive, also: [{periods: [1, 40], statistic: peak_period, above: 1}],
     statement: {en: A money shock raises consumption and imports gradually., fa: تکانهٔ پولی مصرف و واردات را به‌تدریج بالا می‌برد.}}
  - {id: 13, <<: *money, variable: d, periods: [2, 3], sign: negative,
     statement: {en: Deposits fall in the two quarters after a money shock., fa: سپرده‌ها در دو فصل پس از تکانهٔ پولی کاهش می‌یابند.}}
  - {id: 14, headline: true, <<: *money, variable: rl, unit: points, sign: negative,
     statement: {en: A money shock lowers the loan rate., fa: تکانهٔ پولی نرخ تسهیلات را کاهش می‌دهد.}}
  - {id: 15, headline: true, <<: *money, variable: pi, sign: negative, also: [{periods: [2, 12], statistic: max, sign: positive}],
     statement: {en: "A money shock first lowers inflation, which rises later.", fa: تکانهٔ پولی تورم را نخست پایین و سپس بالا می‌برد.},
     note: *cost_channel}

  - id: 16a
    headline: true
    statement: {en: The money shock moves output and loans more than the rate shock., fa: تکانهٔ پولی تولید و تسهیلات را بیش از تکانهٔ نرخ بهره تغییر می‌دهد.}
    <<: &larger {shock: eps_pol, size: 0.01, statistic: peak, descending: [{scenario: money_growth}, {scenario: paper}]}
    variable: [y, l]
  - id: 16b
    headline: true
    statement:
      en: The money shock moves inflation, imports and the loan rate more than the rate shock.
      fa: تکانهٔ پولی تورم، واردات و نرخ تسهیلات را بیش از تکانهٔ نرخ بهره تغییر می‌دهد.
    <<: *larger
    variable: [pi, imp, rl]
  - id: 16c
    statement:
      en: If the rate shock is one point a year, the money shock moves all five more.
      fa: اگر تکانهٔ نرخ بهره یک واحد درصد سالانه باشد، تکانهٔ پولی هر پنج متغیر را بیشتر تغییر می‌دهد.
    <<: *larger
    variable: [y, l, pi, imp, rl]
    descending: [{scenario: money_growth}, {scenario: paper, size: 0.0025}]
    note: {en: "Our second reading of the paper's \"one percent\".", fa: خوانش دوم ما از «یک درصد» در مقاله.}
  - id: 17
    headline: true
    statement: {en: The money shock dies out sooner than the rate shock., fa: اثر تکانهٔ پولی زودتر از تکانهٔ نرخ بهره از میان می‌رود.}
    shock: eps_pol
    variable: [y, pi, l, imp]
    statistic: last_period_above
    threshold: 0.1
    descending: [{scenario: paper}, {scenario: money_growth}]
  - id: 18
    statement: {en: The model's moments match the data's., fa: گشتاورهای الگو با داده‌ها می‌خوانند.}
    untestable: {en: The paper reports no moments., fa: مقاله هیچ گشتاوری گزارش نمی‌کند.}

parameters:
  sc: &printed {origin: paper}
  sn: *printed
  phi: *printed
  delta: *printed
  ac: *printed
  ec: *printed
  eta: *printed
  th_D: *printed
  th_F: *printed
  th_X: *printed
  tau_D: *printed
  tau_F: *printed
  tau_X: *printed
  phi_di: *printed
  phi_y: *printed
  phi_t: *printed
  rho_r: *printed
  rho_pi: *printed
  rho_y: *printed
  rho_m: *printed
  rho_A: *printed
  rho_oil: *printed
  rho_g: *printed
  rho_ys: *printed
  rho_pis: *printed
  i_y: *printed
  g_y: *printed
  oil_y: *printed
  d_mb: *printed
  m_mb: *printed
  fr_mb: *printed
  dg_mb: *printed
  dc_l: *printed
  di_l: *printed
  rl_ri: *printed
  stderr eps_pol: *printed
  beta: {origin: decoded, note: {en: "The printed 0.97, read as annual.", fa: رقم ۰٫۹۷ مقاله، سالانه تعبیر شده است.}}
  pi0: {origin: decoded, note: {en: "The printed 1.2, read as annual.", fa: رقم ۱٫۲ مقاله، سالانه تعبیر شده است.}}
  alpha: {origin: decoded, note: {en: Rents over loans in Table 4; Table 2 prints 0.218., fa: نسبت اجاره به تسهیلات در جدول ۴؛ جدول ۲ رقم ۰٫۲۱۸ را دارد.}}
  phi_l: {origin: decoded, note: {en: "Read as an own lag, from its symbol.", fa: بر پایهٔ نمادش، ضریب وقفهٔ خود متغیر تعبیر شده است.}}
  rr0: {origin: derived, note: {en: The legal 0.12 plus the excess reserves that (67) needs., fa: نرخ قانونی ۰٫۱۲ به‌علاوهٔ ذخایر مازادی که (۶۷) می‌خواهد.}}
  phi_b: {origin: assumed, note: {en: Added to keep debt stable., fa: برای پایداری بدهی افزوده شده است.}}
  kappa: {origin: assumed, note: {en: Part of the added exchange-rate crawl., fa: جزئی از قاعدهٔ افزودهٔ نرخ ارز خزنده.}}
  psi_k: {origin: assumed, note: {en: Used only with costly capital adjustment., fa: تنها در نسخهٔ تعدیل پرهزینهٔ سرمایه به کار می‌رود.}}
  pis0: {origin: assumed, note: {en: No effect at first order., fa: در تقریب مرتبهٔ اول اثری ندارد.}}
  rho_o: &foreign {origin: assumed, note: {en: As for the foreign processes., fa: مانند فرایندهای خارجی.}}
  rho_pitar: *foreign
  stderr eps_oil: &size {origin: assumed, note: {en: Not reported; set to 1%., fa: گزارش نشده؛ ۱٪ فرض شده است.}}
  stderr eps_A: *size
  stderr eps_g: *size
  stderr eps_o: *size
  stderr eps_di: *size
  stderr eps_D: *size
  stderr eps_F: *size
  stderr eps_X: *size
  stderr eps_ys: *size
  stderr eps_pis: *size
  stderr eps_pitar: *size

labels: {
  y: تولید غیرنفتی, c: مصرف, cD: مصرف کالاهای داخلی, imp: واردات, ex: صادرات غیرنفتی, i: سرمایه‌گذاری, k: سرمایه, n: اشتغال,
  w: دستمزد واقعی, rk: نرخ اجارهٔ سرمایه, mc: هزینهٔ نهایی واقعی, pi: تورم, pi_D: تورم کالاهای داخلی, pi_F: تورم واردات,
  pi_X: تورم صادرات, pD: قیمت کالاهای داخلی, pF: قیمت واردات, pX: قیمت صادرات در خارج, l: تسهیلات بانکی, d: سپرده‌ها,
  di: بدهی بین‌بانکی, dc: بدهی بانک‌ها به بانک مرکزی, rl: نرخ تسهیلات, rd: نرخ سپرده, ri: نرخ بین‌بانکی, rreal: نرخ واقعی سپرده,
  rr: نسبت ذخیره, g: مخارج دولت, t: مالیات, b: اوراق دولتی, omega: سهم بانک مرکزی از اوراق, cbp: سود بانک مرکزی,
  m: ماندهٔ واقعی اسکناس, mb: پایهٔ پولی واقعی, rmb: رشد پایهٔ پولی, fr: ذخایر خارجی, dg: بدهی دولت به بانک مرکزی,
  z: فروش ارز بانک مرکزی, e: نرخ ارز واقعی, q: شکاف قیمتی جبران‌نشده, o: اختلال نرخ ارز اسمی, A: بهره‌وری, oil: درآمد نفت,
  ys: تقاضای خارجی, pis: تورم خارجی, pitar: تورم هدف, Q: ارزش سرمایهٔ نصب‌شده,

  eps_pol: تکانهٔ سیاست پولی, eps_oil: تکانهٔ درآمد نفت, eps_A: تکانهٔ بهره‌وری, eps_g: تکانهٔ مخارج دولت, eps_o: تکانهٔ نرخ ارز,
  eps_di: تکانهٔ استقراض بین‌بانکی, eps_D: تکانهٔ هزینهٔ داخلی, eps_F: تکانهٔ هزینهٔ واردات, eps_X: تکانهٔ هزینهٔ صادرات,
  eps_ys: تکانهٔ تقاضای خارجی, eps_pis: تکانهٔ تورم خارجی, eps_pitar: تکانهٔ تورم هدف,

  beta: عامل تنزیل, sc: انحنای مطلوبیت مصرف, sn: عکس کشش فریش, phi: انحنای مطلوبیت پول, alpha: سهم سرمایه, delta: نرخ استهلاک,
  psi_k: هزینهٔ تعدیل سرمایه, ac: سهم واردات از مصرف, ec: کشش جانشینی واردات در مصرف, eta: کشش قیمتی صادرات,
  th_D: چسبندگی قیمت داخلی, th_F: چسبندگی قیمت واردات, th_X: چسبندگی قیمت صادرات, tau_D: شاخص‌بندی قیمت داخلی,
  tau_F: شاخص‌بندی قیمت واردات, tau_X: شاخص‌بندی قیمت صادرات, phi_di: هزینهٔ بدهی بین‌بانکی, phi_y: کشش تولیدی استقراض بانک‌ها,
  phi_l: ماندگاری استقراض بانک‌ها, phi_t: کشش تولیدی مالیات, phi_b: واکنش مالیات به بدهی, kappa: سهم جبران‌نشدهٔ شکاف قیمتی,
  rho_r: هموارسازی نرخ بین‌بانکی, rho_pi: وزن تورم در سیاست پولی, rho_y: وزن تولید در سیاست پولی, rho_m: وزن رشد پایه در سیاست پولی,
  rho_A: ماندگاری بهره‌وری, rho_oil: ماندگاری درآمد نفت, rho_g: ماندگاری مخارج دولت, rho_o: ماندگاری اختلال نرخ ارز,
  rho_ys: ماندگاری تقاضای خارجی, rho_pis: ماندگاری تورم خارجی, rho_pitar: ماندگاری تورم هدف, pi0: تورم ناخالص بلندمدت,
  pis0: تورم ناخالص بلندمدت خارجی, i_y: نسبت سرمایه‌گذاری به تولید غیرنفتی, g_y: نسبت مخارج دولت به تولید غیرنفتی,
  oil_y: نسبت درآمد نفت به تولید غیرنفتی, d_mb: نسبت سپرده به پایهٔ پولی, m_mb: نسبت اسکناس به پایهٔ پولی,
  fr_mb: نسبت ذخایر به پایهٔ پولی, dg_mb: نسبت بدهی دولت به پایهٔ پولی, dc_l: نسبت اعتبار بانک مرکزی به تسهیلات,
  di_l: نسبت بدهی بین‌بانکی به تسهیلات, rl_ri: نسبت نرخ تسهیلات به نرخ بین‌بانکی, rr0: میانگین نسبت ذخیره,
  ri0: میانگین نرخ بین‌بانکی, s: شکاف نرخ تسهیلات و بین‌بانکی, mc0: میانگین هزینهٔ نهایی, di0: میانگین بدهی بین‌بانکی,
  dc0: میانگین اعتبار بانک مرکزی, b0: میانگین اوراق دولتی, omega0: میانگین سهم بانک مرکزی از اوراق, t0: میانگین مالیات,
  zeta: سهم فروش فصلی ذخایر, A0: میانگین بهره‌وری, ys0: میانگین تقاضای خارجی, chi: وزن پول در مطلوبیت,
}
