# Persian text in this file is model-made.
title: {en: Household shocks and agriculture, fa: تکانه‌های خانوار و بخش کشاورزی}
question:
  en: How do shocks to preferences, money demand and labour supply move the farm sector?
  fa: تکانه‌های ترجیحات، تقاضای پول و عرضهٔ نیروی کار چه اثری بر بخش کشاورزی دارند؟
citation:
  en: >-
    An article in Persian in Agricultural Economics, from Shahid Bahonar University of Kerman and the Monetary
    and Banking Research Institute. Our copy has lost its title and authors, and its digits are damaged.
  fa: >-
    مقاله‌ای در نشریهٔ اقتصاد کشاورزی، از دانشگاه شهید باهنر کرمان و پژوهشکدهٔ پولی و بانکی. عنوان و نام
    نویسندگان در نسخهٔ ما از میان رفته و رقم‌های آن آسیب دیده است.
frequency: annual

scenarios:
  data:
    note:
      en: Without farm series the posterior is mostly the prior. snakemake fetch adds them.
      fa: بدون سری‌های کشاورزی، توزیع پسین بیشتر همان پیشین است. دستور snakemake fetch آن‌ها را می‌افزاید.
  cons:
    title: {en: Preference shock on consumption only, fa: تکانهٔ ترجیحات تنها بر مصرف}
    note: {en: The shock no longer cancels out of labour supply., fa: تکانه دیگر از معادلهٔ عرضهٔ کار حذف نمی‌شود.}
    defines: {CONS: 1}
  ces:
    title: {en: Rising sector labour supply, fa: عرضهٔ کار بخشی صعودی}
    note: {en: Drawing workers into a sector raises its wage., fa: جذب نیروی کار به هر بخش دستمزد آن را بالا می‌برد.}
    defines: {CES: 1}
  lop:
    title: {en: World price for farm goods, fa: قیمت جهانی برای کالاهای کشاورزی}
    note: {en: The farm price follows the exchange rate; exports take up the slack., fa: قیمت کشاورزی تابع نرخ ارز است و صادرات بازار را تسویه می‌کند.}
    defines: {LOP: 1}
  float:
    title: {en: Floating exchange rate, fa: نرخ ارز شناور}
    note: {en: Constant reserves replace the crawl., fa: ذخایر ثابت جای نرخ خزنده را می‌گیرد.}
    defines: {FLOAT: 1}
  sticky:
    title: {en: Stickier prices, fa: قیمت‌های چسبنده‌تر}
    note: {en: Each phi is read as the share of prices that are reset., fa: هر phi سهم قیمت‌های تعدیل‌شونده تعبیر می‌شود.}
    parameters: {phi_na: 0.833, phi_m: 0.845}
  lowpi:
    title: {en: Weaker response to inflation, fa: واکنش ضعیف‌تر به تورم}
    note: {en: The other reading of the damaged first digit of rho_pi., fa: خوانش دیگر از نخستین رقم آسیب‌دیدهٔ rho_pi.}
    parameters: {rho_pi: -0.66}
  zero:
    title: {en: No trend inflation, fa: بدون تورم بلندمدت}
    note: {en: The paper does not state its steady-state inflation., fa: مقاله تورم وضعیت پایدار را گزارش نمی‌کند.}
    parameters: {pi_ss: 1}
  cons_ces:
    title: {en: "Consumption-only shock, rising labour supply", fa: تکانه تنها بر مصرف، با عرضهٔ کار صعودی}
    note: {en: Both changes at once; this gives the paper's farm boom., fa: هر دو تغییر با هم؛ رونق کشاورزی مقاله را بازتولید می‌کند.}
    defines: {CONS: 1, CES: 1}
  cons_lop:
    title: {en: "Consumption-only shock, world farm price", fa: تکانه تنها بر مصرف، با قیمت جهانی}
    note: {en: Both changes at once; farm exports fall about as much as reported., fa: هر دو تغییر با هم؛ کاهش صادرات کشاورزی نزدیک به گزارش مقاله است.}
    defines: {CONS: 1, LOP: 1}
  wide_priors:
    extends: data
    title: {en: Wider priors, fa: پیشین‌های گسترده‌تر}
    note:
      en: The paper's prior means with wider spreads for habit, stickiness, policy and persistence, so that the data can move them.
      fa: همان میانگین‌های پیشین مقاله با پراکندگی بیشتر برای عادت، چسبندگی، سیاست و ماندگاری، تا داده‌ها بتوانند آن‌ها را جابه‌جا کنند.
    priors:
      h: {family: beta, mean: 0.35, sd: 0.15}
      phi_na: {family: beta, mean: 0.2, sd: 0.1}
      phi_m: {family: beta, mean: 0.2, sd: 0.1}
      rho_y: {family: normal, mean: -2.7, sd: 1}
      rho_pi: {family: normal, mean: -1.7, sd: 1}
      rho_b: {family: beta, mean: 0.66, sd: 0.15}
      rho_na: {family: beta, mean: 0.7, sd: 0.15}
      rho_ag: {family: beta, mean: 0.75, sd: 0.15}
      rho_m: {family: beta, mean: 0.55, sd: 0.15}
      rho_g: {family: beta, mean: 0.66, sd: 0.15}
      rho_oil: {family: beta, mean: 0.35, sd: 0.15}
      rho_mu: {family: beta, mean: 0.5, sd: 0.15}
      rho_l: {family: beta, mean: 0.75, sd: 0.15}
      rho_x: {family: beta, mean: 0.67, sd: 0.15}

# X_y keeps its assumed value: it means non-oil exports, and the national accounts give only the total.
ratios:
  g_y: {series: government_share}
  pi_ss: {series: gross_inflation, statistic: geometric_mean, kind: gross_rate}
  o_ag: {series: farm_employment_share}
  gam_ag:
    series: farm_share
    note: {en: Farm value added over GDP., fa: نسبت ارزش افزودهٔ کشاورزی به تولید ناخالص داخلی.}

guards:
  - {condition: c > 0, meaning: {en: Consumption is positive, fa: مصرف مثبت است}}
  - {condition: OIL > 0, meaning: {en: Oil revenue is positive, fa: درآمد نفت مثبت است}}
  - {condition: i > 1, meaning: {en: The nominal interest rate is positive, fa: نرخ بهرهٔ اسمی مثبت است}}
  - {condition: mc_na < 1, meaning: {en: Marginal cost is below the price, fa: هزینهٔ نهایی از قیمت کمتر است}}
  - {condition: gam_na > 0, meaning: {en: The final good uses non-farm goods, fa: کالای نهایی کالای غیرکشاورزی هم دارد}}
  - {condition: al_na + be_na < 1, meaning: {en: Non-farm firms use imported inputs, fa: بنگاه‌های غیرکشاورزی نهادهٔ وارداتی دارند}}
  - {condition: al_ag + be_ag < 1, meaning: {en: Farms use imported inputs, fa: بخش کشاورزی نهادهٔ وارداتی دارد}}

estimate: [data, wide_priors]
lead: wide_priors
observables:
  obs_gdp: {series: gdp, variable: y}
  obs_farm_output: {series: farm_output, variable: y_ag}
  obs_farm_employment: {series: farm_employment, variable: l_ag}
  obs_oil_exports: {series: real_oil_exports, variable: OIL, optional: true}
  obs_oil_revenue: {series: oil_revenue, variable: OIL, expression: log(s * OIL), unless: obs_oil_exports}
  obs_oil_proxy: {series: export_earnings_proxy, variable: OIL, optional: true, unless: [obs_oil_exports, obs_oil_revenue]}
  obs_oil_price: {series: oil_price, variable: OIL, unless: [obs_oil_exports, obs_oil_revenue, obs_oil_proxy]}
  obs_government: {series: government, variable: g}
  # Rationing and sanctions move imports in ways that the model would otherwise put down to exports.
  obs_imports:
    series: imports
    variable: M
    measurement_error: 0.1
    measurement_error_prior: {family: inv_gamma, mean: 0.1, sd: 0.2}
  obs_inflation: {series: inflation, variable: pi, log: false, expression: log(pi), annual: growth, detrend: demean}

# Our judgement of what is credible for an annual model.
plausible:
  th: [2, 21]
  psi_na: [0.1, 20]
  psi_ag: [0.1, 20]
  stderr eps_b: [0.001, 0.5]
  stderr eps_m: [0.001, 0.5]
  stderr eps_l: [0.001, 0.5]
  stderr eps_mu: [0.001, 0.3]
  stderr eps_na: [0.001, 0.15]
  stderr eps_ag: [0.001, 0.15]
  stderr eps_g: [0.005, 0.3]
  stderr eps_x: [0.005, 0.5]
  stderr eps_oil: [0.02, 0.7]

# Every one holds guessed digits; `parameters` gives what is legible. The intervals are too damaged to quote.
published_posterior: {
  h: {mean: 0.31}, psi_na: {mean: 4.2}, psi_ag: {mean: 4.6}, a_c: {mean: 0.627}, e_c: {mean: 3.2}, a_ca: {mean: 0.742},
  e_ca: {mean: 5.3}, a_cn: {mean: 0.58}, e_cn: {mean: 5.36}, th: {mean: 6.45}, phi_na: {mean: 0.167}, phi_m: {mean: 0.155},
  ups: {mean: 3.25}, rho_y: {mean: -2.537}, rho_pi: {mean: -1.66}, al_na: {mean: 0.423}, be_na: {mean: 0.456},
  al_ag: {mean: 0.345}, be_ag: {mean: 0.567}, rho_b: {mean: 0.61}, rho_na: {mean: 0.74}, rho_ag: {mean: 0.71},
  rho_m: {mean: 0.58}, rho_g: {mean: 0.57}, rho_oil: {mean: 0.467}, rho_mu: {mean: 0.50}, rho_l: {mean: 0.69},
  rho_x: {mean: 0.75},
}

# The paper's Table 4 is too damaged to compare with.
moments:
  gdp: {series: gdp, variable: y}
  farm_output: {series: farm_output, variable: y_ag}
  farm_employment: {series: farm_employment, variable: l_ag}
  oil_revenue: {series: oil_revenue, variable: OIL, expression: log(s * OIL)}
  oil_price: {series: oil_price, variable: OIL}
  government: {series: government, variable: g}
  imports: {series: imports, variable: M}
  inflation: {series: inflation, variable: pi, log: false, expression: log(pi), annual: growth, detrend: demean}

tables:
  shares:
    title: {en: Sector shares (the paper's Table 1), fa: سهم بخش‌ها (جدول ۱ مقاله)}
    note:
      en: The paper's consumption weights imply a far larger farm sector than its final-good weights do.
      fa: وزن‌های مصرف در مقاله بخش کشاورزی را بسیار بزرگ‌تر از وزن‌های کالای نهایی آن نشان می‌دهند.
    rows:
      - {of: steady_state, variable: l_ag, published_data: 0.23, label: {en: Farm share of employment, fa: سهم کشاورزی از اشتغال}}
      - {of: steady_state, variable: v_ag/v, published_data: 0.12, label: {en: Farm share of the final good, fa: سهم کشاورزی از کالای نهایی}}
      - {of: steady_state, variable: v_m/v, published_data: 0.113, label: {en: Import share of the final good, fa: سهم واردات از کالای نهایی}}
      - of: steady_state
        variable: y_ag/(y_ag+y_na)
        published_data: 0.135
        label: {en: Farm share of gross output (implied by Table 1), fa: سهم کشاورزی از ستانده (برآمده از جدول ۱)}

figures:
  preferences:
    shock: eps_b
    variables: &seven [c_tag, p_tag, y_ag, l_ag, w_ag, inv_ag, x_ag]
    key: true
    title: {en: Preference shock (the paper's Figure 1), fa: تکانهٔ ترجیحات (شکل ۱ مقاله)}
  money_demand: {shock: eps_m, variables: *seven, title: {en: Money-demand shock (the paper's Figure 2), fa: تکانهٔ تقاضای پول (شکل ۲ مقاله)}}
  labour_supply: {shock: eps_l, variables: *seven, title: {en: Labour-supply shock (the paper's Figure 3), fa: تکانهٔ عرضهٔ کار (شکل ۳ مقاله)}}
  preference_readings:
    shock: eps_b
    variables: *seven
    scenarios: [paper, cons, cons_ces, cons_lop]
    title: {en: Preference shock under four readings, fa: تکانهٔ ترجیحات در چهار خوانش}
oil_comparison: {shock: eps_oil, oil: OIL, output: y, consumption: c, investment: inv_na, inflation: pi}

# Values are percent of the steady state for a 1% shock, unless a statistic is named.
# The paper's own sizes cannot be tested, since it does not report its shocks.
claims:
  - id: 1
    statement: {en: A preference shock raises farm consumption., fa: تکانهٔ ترجیحات مصرف کالاهای کشاورزی را بالا می‌برد.}
    <<: &preference {shock: eps_b, size: 0.01, periods: 1, headline: true}
    variable: c_tag
    sign: positive
  - id: 2
    statement:
      en: A preference shock raises consumption of home farm goods more than of imported ones, and both rise.
      fa: تکانهٔ ترجیحات مصرف کالاهای کشاورزی داخلی و وارداتی را بالا می‌برد، و داخلی را بیشتر.
    <<: *preference
    headline: false
    descending: [{variable: c_ag}, {variable: c_mag}]
    sign: positive
  - {id: 3, <<: *preference, variable: [p_tag, p_ag], sign: positive,
     statement: {en: A preference shock raises farm prices., fa: تکانهٔ ترجیحات قیمت‌های کشاورزی را بالا می‌برد.}}
  - {id: 4, <<: *preference, variable: y_ag, sign: positive,
     statement: {en: A preference shock raises farm output., fa: تکانهٔ ترجیحات تولید کشاورزی را بالا می‌برد.},
     note: {en: "As printed, the shock drops out of labour supply, so more consumption means less work.",
            fa: در معادلهٔ چاپ‌شده تکانه از عرضهٔ کار حذف می‌شود؛ پس مصرف بیشتر یعنی کار کمتر.}}
  - {id: 5, <<: *preference, variable: l_ag, sign: positive,
     statement: {en: A preference shock raises farm employment., fa: تکانهٔ ترجیحات اشتغال کشاورزی را بالا می‌برد.}}
  - {id: 6, <<: *preference, variable: w_ag, sign: negative,
     statement: {en: A preference shock lowers the farm wage., fa: تکانهٔ ترجیحات دستمزد واقعی کشاورزی را کاهش می‌دهد.}}
  - {id: 7, <<: *preference, variable: inv_ag, sign: negative,
     statement: {en: A preference shock lowers farm investment., fa: تکانهٔ ترجیحات سرمایه‌گذاری کشاورزی را کاهش می‌دهد.}}
  - {id: 8, <<: *preference, variable: x_ag, sign: negative,
     statement: {en: A preference shock lowers farm exports., fa: تکانهٔ ترجیحات صادرات کشاورزی را کاهش می‌دهد.}}
  - {id: 9, shock: eps_b, variable: c_tag, statistic: share_of_peak, periods: 25, below: 0.1,
     statement: {en: The preference effect on farm consumption is under a tenth of its peak by year 25.,
                 fa: اثر ترجیحات بر مصرف کشاورزی تا سال ۲۵ به کمتر از یک‌دهم اوج خود می‌رسد.}}

  - id: 10
    statement: {en: A money-demand shock lowers farm output and employment., fa: تکانهٔ تقاضای پول تولید و اشتغال کشاورزی را کاهش می‌دهد.}
    <<: &money {shock: eps_m, size: 0.01, periods: 1, headline: true}
    variable: [y_ag, l_ag]
    sign: negative
  - {id: 11, <<: *money, variable: inv_ag, sign: negative,
     statement: {en: A money-demand shock lowers farm investment., fa: تکانهٔ تقاضای پول سرمایه‌گذاری کشاورزی را کاهش می‌دهد.}}
  - {id: 12, <<: *money, variable: x_ag, sign: negative,
     statement: {en: A money-demand shock lowers farm exports., fa: تکانهٔ تقاضای پول صادرات کشاورزی را کاهش می‌دهد.}}
  - {id: 13, <<: *money, variable: w_ag, sign: negative,
     statement: {en: A money-demand shock lowers the farm wage., fa: تکانهٔ تقاضای پول دستمزد واقعی کشاورزی را کاهش می‌دهد.}}
  - {id: 14, <<: *money, variable: p_tag, sign: positive, also: [{variable: c_tag, sign: negative}],
     statement: {en: A money-demand shock raises farm prices and lowers farm consumption.,
                 fa: تکانهٔ تقاضای پول قیمت کالاهای کشاورزی را بالا و مصرف آن‌ها را پایین می‌برد.}}
  - {id: 15, shock: eps_m, variable: *seven, statistic: peak_period, above: 1.5, below: 3.5, holds_for: most,
     statement: {en: Most farm responses to money demand peak in year 2 or 3., fa: بیشتر واکنش‌های کشاورزی به تقاضای پول در سال دوم یا سوم به اوج می‌رسند.},
     note: {en: "The paper's explanation, bank lending, is not in its model.", fa: توضیح مقاله، یعنی وام‌دهی بانک‌ها، در الگوی آن نیست.}}
  - {id: 16, shock: eps_m, variable: *seven, statistic: share_of_peak, periods: [25, 40], below: 0.1,
     statement: {en: All farm responses to money demand have died out by year 25., fa: همهٔ واکنش‌های کشاورزی به تقاضای پول تا سال ۲۵ از میان می‌روند.}}

  - id: 17
    statement: {en: A labour-supply shock raises farm employment., fa: تکانهٔ عرضهٔ کار اشتغال کشاورزی را بالا می‌برد.}
    <<: &labour {shock: eps_l, size: 0.01, periods: 1, headline: true}
    variable: l_ag
    sign: positive
  - {id: 18, <<: *labour, variable: w_ag, sign: negative,
     statement: {en: A labour-supply shock lowers the farm wage., fa: تکانهٔ عرضهٔ کار دستمزد واقعی کشاورزی را کاهش می‌دهد.}}
  - {id: 19, <<: *labour, variable: inv_ag, sign: negative, also: &recovers [{periods: [2, 3], statistic: max, sign: positive}],
     statement: {en: "After a labour-supply shock farm investment falls, and is above trend by year 3.",
                 fa: پس از تکانهٔ عرضهٔ کار، سرمایه‌گذاری کشاورزی نخست کاهش و تا سال سوم افزایش می‌یابد.}}
  - {id: 20, <<: *labour, variable: y_ag, sign: negative, also: *recovers,
     statement: {en: "After a labour-supply shock farm output falls, and is above trend by year 3.",
                 fa: پس از تکانهٔ عرضهٔ کار، تولید کشاورزی نخست کاهش و تا سال سوم افزایش می‌یابد.},
     note: {en: "Capital is given, so more work and less output would need a collapse in imported inputs.",
            fa: سرمایه ثابت است؛ پس کار بیشتر با تولید کمتر به افت شدید نهاده‌های وارداتی نیاز دارد.}}
  - {id: 21, <<: *labour, variable: x_ag, sign: negative, also: *recovers,
     statement: {en: "After a labour-supply shock farm exports fall, and are above trend by year 3.",
                 fa: پس از تکانهٔ عرضهٔ کار، صادرات کشاورزی نخست کاهش و تا سال سوم افزایش می‌یابد.}}
  - {id: 22, <<: *labour, variable: c_tag, sign: positive,
     statement: {en: A labour-supply shock raises farm consumption., fa: تکانهٔ عرضهٔ کار مصرف کالاهای کشاورزی را بالا می‌برد.}}
  - {id: 23, <<: *labour, variable: p_tag, sign: positive,
     statement: {en: A labour-supply shock raises farm prices., fa: تکانهٔ عرضهٔ کار قیمت کالاهای کشاورزی را بالا می‌برد.}}

  - id: 24
    headline: true
    statement:
      en: Preference and labour-supply effects outlast those of money demand (share of the peak left in year 20).
      fa: اثر ترجیحات و عرضهٔ کار از اثر تقاضای پول ماندگارتر است (سهم باقی‌مانده از اوج در سال ۲۰).
    variable: *seven
    statistic: share_of_peak
    periods: 20
    across: mean
    descending: [{shock: eps_b}, {shock: eps_m}]
    also: [{descending: [{shock: eps_l}, {shock: eps_m}]}]
  - id: 25
    headline: true
    statement: {en: "Of the three shocks, preferences move the farm sector most.", fa: از میان سه تکانه، ترجیحات بیشترین اثر را بر کشاورزی دارد.}
    variable: *seven
    statistic: peak
    across: mean
    descending: [{shock: eps_b}, {shock: eps_m}]
    also: [{descending: [{shock: eps_b}, {shock: eps_l}]}]
    note: {en: "For shocks of one standard deviation, assumed equal unless estimated.", fa: برای تکانه‌های یک انحراف معیاری، که جز در برآورد برابر فرض شده‌اند.}
  - {id: 26, shock: [eps_b, eps_m, eps_l], variable: *seven, statistic: peak_period, above: 1.5, below: 5.5, holds_for: most,
     statement: {en: Most farm responses peak in years 2 to 5., fa: بیشتر واکنش‌های کشاورزی در سال‌های دوم تا پنجم به اوج می‌رسند.}}

# A note gives the digits as far as they are legible: ? is one of 0, 1, 4, 5, 9 and # is 7 or 8.
# After the semicolon come the prior's mean and standard deviation, in the same code.
parameters:
  o_ag: &unique {origin: decoded, note: {en: The only reading whose shares add up., fa: تنها خوانشی که جمع سهم‌ها را درست می‌کند.}}
  gam_ag: *unique
  gam_m: *unique
  beta: {<<: &guess {origin: decoded, guess: true}, note: "0.?6?"}
  sc: {<<: *guess, note: "?.?"}
  sl: {<<: *guess, note: "2.?2"}
  sm: {<<: *guess, note: "?.32"}
  delta: {<<: *guess, note: "0.??2"}
  h: {<<: *guess, note: "0.3??2; 0.3?, 0.?2"}
  psi_na: {<<: *guess, note: "?.2?3; ?.?, 2"}
  psi_ag: {<<: *guess, note: "?.6?32; ?.?, 2"}
  a_c: {<<: *guess, note: "0.62#?; 0.#, 0.??"}
  e_c: {<<: *guess, note: "3.2?6?; 3, ?.?"}
  a_ca: {<<: *guess, note: "0.#?22; 0.#?, 0.??"}
  e_ca: {<<: *guess, note: "?.3???; 6.?, 2.?"}
  a_cn: {<<: *guess, note: "0.?#?2; 0.6, 0.??"}
  e_cn: {<<: *guess, note: "?.3632; 6, 2"}
  th: {<<: *guess, note: "6.???#; 6, ?"}
  phi_na: {<<: *guess, note: "0.?6#?; 0.2, 0.?3"}
  phi_m: {<<: *guess, note: "0.???6; 0.2, 0.?3"}
  ups: {<<: *guess, note: "3.2?#?; 2.?, 2.2"}
  rho_y: {<<: *guess, note: "-2.?3#; -2.#?, 0.?2"}
  rho_pi: {<<: *guess, note: "-?.66?; -?.#?2, 0.?2"}
  al_na: {<<: *guess, note: "0.?23?; 0.?, 0.?3"}
  be_na: {<<: *guess, note: "0.??6?; 0.??, 0.?3"}
  al_ag: {<<: *guess, note: "0.3???; 0.3, 0.?3"}
  be_ag: {<<: *guess, note: "0.?6#?; 0.6, 0.?3"}
  rho_b: {<<: *guess, note: "0.6?2#; 0.66, 0.??"}
  rho_na: {<<: *guess, note: "0.#?3?; 0.#, 0.??"}
  rho_ag: {<<: *guess, note: "0.#??3; 0.#?, 0.??"}
  rho_m: {<<: *guess, note: "0.?#??; 0.??, 0.??"}
  rho_g: {<<: *guess, note: "0.?#3?; 0.66, 0.??"}
  rho_oil: {<<: *guess, note: "0.?6#?; 0.3?, 0.??"}
  rho_mu: {<<: *guess, note: "0.??63; 0.??, 0.??"}
  rho_l: {<<: *guess, note: "0.6???; 0.#?, 0.??"}
  rho_x: {<<: *guess, note: "0.#??6; 0.6#, 0.??"}
  rho_p: &unvalued {origin: assumed, note: {en: "In the paper's equations, but given no value.", fa: در معادلات مقاله هست، اما مقداری ندارد.}}
  rho_fr: *unvalued
  k_s: &crawl {origin: assumed, note: {en: Part of the added exchange-rate rule., fa: جزئی از قاعدهٔ افزودهٔ نرخ ارز.}}
  k_fr: *crawl
  pi_ss: &rough {origin: assumed, note: {en: A rough figure for Iran., fa: رقمی تقریبی برای ایران.}}
  g_y: *rough
  X_y: *rough
  FR_y: *rough
  m_y: *rough
  b: *rough
  sx: *rough
  stderr eps_b: &size {origin: assumed, note: {en: Neither size nor prior is reported; both are assumed., fa: اندازه و پیشین گزارش نشده و هر دو فرضی‌اند.}}
  stderr eps_m: *size
  stderr eps_l: *size
  stderr eps_mu: *size
  stderr eps_na: *size
  stderr eps_ag: *size
  stderr eps_x: *size
  stderr eps_oil: *size
  stderr eps_g: *size

labels: {
  y: تولید ناخالص داخلی, c: مصرف, lam: مطلوبیت نهایی مصرف, l: شاخص نیروی کار, m: ماندهٔ واقعی پول, i: نرخ بهرهٔ اسمی, pi: تورم,
  y_na: تولید غیرکشاورزی, l_na: اشتغال غیرکشاورزی, w_na: دستمزد واقعی غیرکشاورزی, k_na: سرمایهٔ غیرکشاورزی,
  inv_na: سرمایه‌گذاری غیرکشاورزی, G_na: رشد سرمایهٔ غیرکشاورزی, r_na: نرخ اجارهٔ سرمایهٔ غیرکشاورزی,
  im_na: نهاده‌های وارداتی غیرکشاورزی, p_na: قیمت تولیدکنندهٔ غیرکشاورزی, c_na: مصرف کالاهای غیرکشاورزی داخلی,
  c_mna: مصرف کالاهای غیرکشاورزی وارداتی, c_tna: مصرف کالاهای غیرکشاورزی, p_tna: قیمت مصرفی غیرکشاورزی,
  v_na: کالای غیرکشاورزی در کالای نهایی, X_na: صادرات دلاری غیرکشاورزی, x_na: حجم صادرات غیرکشاورزی, a_na: بهره‌وری غیرکشاورزی,
  y_ag: تولید کشاورزی, l_ag: اشتغال کشاورزی, w_ag: دستمزد واقعی کشاورزی, k_ag: سرمایهٔ کشاورزی, inv_ag: سرمایه‌گذاری کشاورزی,
  G_ag: رشد سرمایهٔ کشاورزی, r_ag: نرخ اجارهٔ سرمایهٔ کشاورزی, im_ag: نهاده‌های وارداتی کشاورزی, p_ag: قیمت تولیدکنندهٔ کشاورزی,
  c_ag: مصرف کالاهای کشاورزی داخلی, c_mag: مصرف کالاهای کشاورزی وارداتی, c_tag: مصرف کالاهای کشاورزی,
  p_tag: قیمت مصرفی کشاورزی, v_ag: کالای کشاورزی در کالای نهایی, X_ag: صادرات دلاری کشاورزی, x_ag: حجم صادرات کشاورزی,
  a_ag: بهره‌وری کشاورزی, mc_na: هزینهٔ نهایی غیرکشاورزی, F1_na: هزینهٔ تنزیل‌شدهٔ غیرکشاورزی, F2_na: تقاضای تنزیل‌شدهٔ غیرکشاورزی,
  pt_na: قیمت بهینهٔ غیرکشاورزی, d_na: پراکندگی قیمت غیرکشاورزی, F1_m: هزینهٔ تنزیل‌شدهٔ واردات, F2_m: تقاضای تنزیل‌شدهٔ واردات,
  pt_m: قیمت بهینهٔ واردات, d_m: پراکندگی قیمت واردات, p_m: قیمت واردات, v: کالای نهایی سرمایه‌گذاری و دولت,
  v_m: واردات در کالای نهایی, p_v: قیمت کالای نهایی, M: واردات, X: صادرات دلاری غیرنفتی, OIL: درآمد دلاری نفت, FR: ذخایر خارجی,
  s: نرخ ارز واقعی, de: رشد نرخ ارز اسمی, mu: رشد پول, dc: اعتبار داخلی, g: مخارج دولت, T: خالص مالیات, xb: جابه‌جایی ترجیحات,
  xm: جابه‌جایی تقاضای پول, xl: جابه‌جایی عرضهٔ کار, xmu: جابه‌جایی سیاست پولی,

  eps_b: تکانهٔ ترجیحات, eps_m: تکانهٔ تقاضای پول, eps_l: تکانهٔ عرضهٔ کار, eps_mu: تکانهٔ سیاست پولی,
  eps_na: تکانهٔ بهره‌وری غیرکشاورزی, eps_ag: تکانهٔ بهره‌وری کشاورزی, eps_x: تکانهٔ صادرات, eps_oil: تکانهٔ درآمد نفت,
  eps_g: تکانهٔ مخارج دولت,

  beta: عامل تنزیل, h: عادت مصرفی, sc: انحنای مطلوبیت مصرف, sl: عکس کشش فریش, sm: انحنای مطلوبیت پول, delta: نرخ استهلاک,
  a_c: سهم غیرکشاورزی از مصرف, a_ca: سهم داخلی از مصرف کشاورزی, a_cn: سهم داخلی از مصرف غیرکشاورزی,
  e_c: کشش جانشینی کشاورزی و غیرکشاورزی, e_ca: کشش جانشینی واردات کشاورزی, e_cn: کشش جانشینی واردات غیرکشاورزی,
  ups: کشش جانشینی در کالای نهایی, th: کشش جانشینی میان کالاها, phi_na: چسبندگی قیمت غیرکشاورزی, phi_m: چسبندگی قیمت واردات,
  al_na: سهم سرمایه در غیرکشاورزی, be_na: سهم کار در غیرکشاورزی, psi_na: هزینهٔ تعدیل سرمایهٔ غیرکشاورزی,
  rho_na: ماندگاری بهره‌وری غیرکشاورزی, o_na: سهم غیرکشاورزی از اشتغال, gam_na: سهم غیرکشاورزی از کالای نهایی,
  A_na: مقیاس تولید غیرکشاورزی, al_ag: سهم سرمایه در کشاورزی, be_ag: سهم کار در کشاورزی, psi_ag: هزینهٔ تعدیل سرمایهٔ کشاورزی,
  rho_ag: ماندگاری بهره‌وری کشاورزی, o_ag: سهم کشاورزی از اشتغال, gam_ag: سهم کشاورزی از کالای نهایی, A_ag: مقیاس تولید کشاورزی,
  gam_m: سهم واردات از کالای نهایی, rho_p: هموارسازی رشد پول, rho_pi: واکنش رشد پول به تورم, rho_y: واکنش رشد پول به تولید,
  rho_fr: سهم ذخایر منتقل‌شده, k_s: واکنش نرخ خزنده به نرخ واقعی, k_fr: واکنش نرخ خزنده به ذخایر, sx: سهم کشاورزی از صادرات غیرنفتی,
  rho_b: ماندگاری ترجیحات, rho_m: ماندگاری تقاضای پول, rho_l: ماندگاری عرضهٔ کار, rho_mu: ماندگاری سیاست پولی,
  rho_x: ماندگاری صادرات, rho_oil: ماندگاری درآمد نفت, rho_g: ماندگاری مخارج دولت, pi_ss: تورم ناخالص بلندمدت,
  g_y: نسبت مخارج دولت به تولید, X_y: نسبت صادرات غیرنفتی به تولید, FR_y: نسبت ذخایر به تولید, m_y: نسبت پول به تولید,
  b: نسبت بدهی دولت به تولید, chi_l: وزن کار در مطلوبیت, chi_m: وزن پول در مطلوبیت, z_ag: شکاف عرضهٔ کار کشاورزی,
  s_ss: میانگین نرخ ارز واقعی, OIL_ss: میانگین درآمد نفت,
}
