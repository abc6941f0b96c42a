# Persian text in this file is model-made.
title: {en: Oil and the National Development Fund, fa: نفت و صندوق توسعهٔ ملی}
question:
  en: What does an oil windfall do when a fund lends to private investors and public investment is partly wasted?
  fa: وقتی صندوق به بخش خصوصی وام می‌دهد و بخشی از سرمایه‌گذاری دولتی هدر می‌رود، افزایش درآمد نفت چه اثری دارد؟
citation:
  en: >-
    "A framework for the optimal use of oil revenues in Iran: a DSGE approach", accepted 1394 (2015). In Persian.
    Our copy names no authors.
  fa: >-
    «ارائهٔ چارچوبی برای استفادهٔ بهینه از درآمدهای نفتی در ایران؛ رویکرد تعادل عمومی تصادفی پویا»، پذیرش ۱۳۹۴.
    نام نویسندگان در نسخهٔ ما نیامده است.
frequency: quarterly

scenarios:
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
        expression: log(y / y(-1))
        measurement_error: 0.01
        measurement_error_prior: {family: inv_gamma, mean: 0.01, sd: 0.02}
      common_prices: {<<: *demeaned_growth, series: cpi, variable: pi, expression: log(pi)}
      common_oil: &common_oil
        <<: *demeaned_growth
        series: real_oil_exports
        optional: true
        variable: yoil
        expression: log(yoil / yoil(-1))
      common_oil_proxy: {<<: *common_oil, series: export_earnings_proxy, unless: common_oil}
    # The paper calibrates. These priors are ours, centred on the values in model.mod.
    priors:
      rho_oil: {family: beta, mean: 0.71, sd: 0.15}
      rho_a: {family: beta, mean: 0.55, sd: 0.15}
      rho_mu: {family: beta, mean: 0.37, sd: 0.15}
      stderr e_oil: {family: inv_gamma, mean: 0.2, sd: 0.4}
      stderr e_a: {family: inv_gamma, mean: 0.185, sd: 0.37}
      stderr e_mu: {family: inv_gamma, mean: 0.01, sd: 0.02}

estimate_on_request: [common]
compare: common

sweeps:
  inefficiency:
    parameter: theta
    values: [20, 40, 60]
    title: {en: Inefficiency of public investment, fa: ناکارایی سرمایه‌گذاری دولتی}

# The four means fix public output as a residual, so they come from the data together or not at all.
ratios:
  c_ss:
    series: consumption_share
    requires: gc_ss
    fallback: &negative_output
      reason:
        en: These shares leave so much for private investment that public output would be negative.
        fa: با این سهم‌ها سرمایه‌گذاری خصوصی چنان بزرگ است که تولید دولتی منفی می‌شود.
  gc_ss: {series: government_consumption_share, requires: c_ss, fallback: *negative_output}
  yoil_ss: {series: oil_share, requires: [yno_ss, c_ss], fallback: *negative_output}
  yno_ss: {series: oil_share, expression: 1 - value, requires: [yoil_ss, c_ss], fallback: *negative_output}
  mu_ss:
    series: gross_inflation
    statistic: geometric_mean
    kind: gross_rate
    expression: value * eta
    note: {en: Inflation times trend growth., fa: حاصل‌ضرب تورم ناخالص در رشد بلندمدت.}

guards:
  - {condition: yp > 0, meaning: {en: Private output is positive, fa: تولید خصوصی مثبت است}}
  - {condition: yg > 0, meaning: {en: Public output is positive, fa: تولید دولتی مثبت است}}
  - {condition: mu > beta, meaning: {en: The nominal interest rate is positive, fa: نرخ بهرهٔ اسمی مثبت است}}
  - condition: ndf >= 0
    meaning: {en: The fund lends fast enough to stay finite, fa: صندوق آن‌قدر وام می‌دهد که مانده‌اش کران‌دار بماند}
  - condition: ip >= 0
    meaning: {en: Fund loans do not exceed private investment, fa: وام‌های صندوق از سرمایه‌گذاری خصوصی بیشتر نیست}
    warn_only: true

# The paper gives standard deviations of levels (see `tables`); here each is divided by its mean, to compare with logs.
moments:
  gdp: {series: gdp, variable: y}
  oil_revenue: {series: oil_revenue, variable: yoil, published_data: {std: 0.2870}, published_model: {std: 0.2849}}
  non_oil_gdp: {series: non_oil_gdp, variable: yno, published_data: {std: 0.3133}, published_model: {std: 0.2931}}
  consumption: {series: consumption, variable: c, published_data: {std: 0.0890}, published_model: {std: 0.0892}}
  government: {series: government, variable: gc, published_data: {std: 0.1478}, published_model: {std: 0.1418}}
  investment: {series: investment, variable: ipa}

tables:
  moments:
    title: {en: Means and standard deviations (the paper's Table 3), fa: میانگین‌ها و انحراف معیارها (جدول ۳ مقاله)}
    note:
      en: Unfiltered levels, with GDP near one. The means and the first two deviations are calibration targets.
      fa: سطح متغیرها بدون پالایه، با تولید نزدیک به یک. میانگین‌ها و دو انحراف معیار نخست هدف کالیبراسیون‌اند.
    rows:
      - {of: steady_state, variable: yoil, published_data: 0.2756, published_model: 0.2766, label: {en: "Oil, mean", fa: میانگین نفت}}
      - {of: steady_state, variable: yno, published_data: 0.7239, published_model: 0.7302, label: {en: "Non-oil output, mean", fa: میانگین تولید غیرنفتی}}
      - {of: steady_state, variable: c, published_data: 0.5986, published_model: 0.5964, label: {en: "Consumption, mean", fa: میانگین مصرف}}
      - {of: steady_state, variable: gc, published_data: 0.1482, published_model: 0.1467, label: {en: "Current spending, mean", fa: میانگین مخارج جاری}}
      - {<<: &sd {of: std, unit: level}, variable: yoil, published_data: 0.0791, published_model: 0.0788, label: {en: "Oil, s.d.", fa: انحراف معیار نفت}}
      - {<<: *sd, variable: yno, published_data: 0.2268, published_model: 0.214, label: {en: "Non-oil output, s.d.", fa: انحراف معیار تولید غیرنفتی}}
      - {<<: *sd, variable: c, published_data: 0.0533, published_model: 0.0532, label: {en: "Consumption, s.d.", fa: انحراف معیار مصرف}}
      - {<<: *sd, variable: gc, published_data: 0.0219, published_model: 0.0208, label: {en: "Current spending, s.d.", fa: انحراف معیار مخارج جاری}}
  efficiency:
    title: {en: Efficiency of public investment, fa: کارایی سرمایه‌گذاری دولتی}
    rows:
      - {<<: &pimi {of: steady_state, variable: PIMI}, parameters: {theta: 20}, published_model: 0.72, label: {en: Inefficiency 20, fa: ناکارایی ۲۰}}
      - {<<: *pimi, parameters: {theta: 40}, published_model: 0.62, label: {en: Inefficiency 40, fa: ناکارایی ۴۰}}
      - {<<: *pimi, parameters: {theta: 60}, published_model: 0.56, label: {en: Inefficiency 60, fa: ناکارایی ۶۰}}

figures:
  oil:
    shock: e_oil
    variables: [c, yno, yp, yg, gc, ig, ndf, f, pi]
    title: {en: Oil revenue shock (the paper's Figure 3), fa: تکانهٔ درآمد نفت (شکل ۳ مقاله)}
  inefficiency:
    shock: e_oil
    variables: [ige, kg, yg, yp, yno, c]
    sweep: inefficiency
    key: true
    title: {en: "Oil shock at inefficiency 20, 40 and 60 (the paper's Figure 4)", fa: تکانهٔ نفتی با ناکارایی ۲۰، ۴۰ و ۶۰ (شکل ۴ مقاله)}
oil_comparison: {shock: e_oil, oil: yoil, output: y, consumption: c, investment: inv, inflation: pi}

# Not in the paper. Measure B's weight makes the baseline's current spending efficient, and changes no behaviour.
welfare:
  discount: beta
  consumption: c
  periods: 800
  measures:
    A:
      utility: log(c) + psi_m * log(m) - psi_l * l^(1 + nu) / (1 + nu)
      label: {en: Current spending is waste, fa: مخارج جاری بی‌فایده است}
    B:
      utility: log(c) + psi_m * log(m) - psi_l * l^(1 + nu) / (1 + nu) + gc_ss / c_ss * log(gc)
      label: {en: Current spending is valued, fa: مخارج جاری مطلوبیت دارد}
  policies:
    phi_f: [0, 0.1, 0.3, 0.4]
    alpha_f: [0.05, 0.3]
    theta: [20, 60]
    omega: [0.65]
  flags:
    negative_investment:
      when: ip < 0
      label: {en: Fund loans exceed private investment, fa: وام‌های صندوق از سرمایه‌گذاری خصوصی بیشتر است}

# Values are deviations in levels after an oil shock of one standard deviation, unless stated.
# A published moment counts as matched within 5%, and a published ratio within its rounding.
claims:
  - id: 1
    headline: true
    statement: {en: An oil windfall raises consumption for ten years., fa: افزایش درآمد نفت مصرف را تا ده سال بالا می‌برد.}
    <<: &oil {shock: e_oil, unit: level}
    variable: c
    periods: [1, 40]
    sign: positive
  - id: 2
    headline: true
    statement: {en: "Non-oil output rises only a little, by under 1%.", fa: تولید غیرنفتی تنها اندکی، کمتر از ۱٪، افزایش می‌یابد.}
    <<: *oil
    variable: yno
    unit: percent
    statistic: max
    above: 0
    below: 1
    also: [{periods: [2, 40], statistic: each, sign: positive}]
    note: {en: "It rises from the second quarter; on impact, richer households work less.", fa: افزایش از فصل دوم است؛ در فصل نخست خانوار ثروتمندتر کمتر کار می‌کند.}
  - id: 3
    headline: true
    statement: {en: "Current and development spending rise, the first by more.", fa: مخارج جاری و عمرانی افزایش می‌یابند، و جاری بیشتر.}
    <<: *oil
    periods: 1
    descending: [{variable: gc}, {variable: ig}]
    sign: positive
    note: {en: "True by construction, as each is a fixed share of revenue.", fa: بنا به ساخت الگو درست است، زیرا هر یک سهم ثابتی از درآمد است.}
  - id: 4
    headline: true
    statement: {en: "The fund's balance and its lending rise, then fade.", fa: ماندهٔ صندوق و وام‌های آن افزایش می‌یابند و سپس فروکش می‌کنند.}
    <<: *oil
    variable: [ndf, f]
    periods: [1, 8]
    sign: positive
    also: [{periods: 40, statistic: share_of_peak, below: 0.5}]
  - id: 5
    statement: {en: Fund loans raise private capital and output., fa: وام‌های صندوق سرمایه و تولید خصوصی را بالا می‌برند.}
    <<: *oil
    variable: [kp, yp]
    periods: [5, 40]
    sign: positive
    also: [{variable: kp, periods: 12, descending: [{parameters: {alpha_f: 0.3}}, {parameters: {alpha_f: 0.02}}]}]
    note: {en: "Tested after the first year, since own investment falls at first.", fa: پس از سال نخست آزموده می‌شود، زیرا سرمایه‌گذاری از منابع خود در آغاز کم می‌شود.}
  - id: 6
    statement:
      en: Private output first rises, then falls as the public sector crowds it out.
      fa: تولید خصوصی نخست افزایش و سپس با برون‌رانی دولت کاهش می‌یابد.
    <<: *oil
    variable: yp
    periods: 1
    sign: positive
    also: [{periods: [2, 40], statistic: min, sign: negative}]
    note:
      en: The order is the reverse. Public capital adds more to private output than the loss of workers takes away.
      fa: ترتیب برعکس است. سرمایهٔ دولتی بیش از آنچه خروج نیروی کار می‌کاهد به تولید خصوصی می‌افزاید.
  - id: 7
    statement: {en: Activity shifts from the private to the public sector., fa: فعالیت از بخش خصوصی به بخش دولتی منتقل می‌شود.}
    <<: *oil
    variable: lp
    periods: [2, 20]
    sign: negative
    also:
      - {variable: lg, sign: positive}
      - {unit: percent, periods: [1, 40], statistic: max, descending: [{variable: yg}, {variable: yp}]}
  - id: 8
    headline: true
    statement: {en: Inflation falls in the short run., fa: تورم در کوتاه‌مدت کاهش می‌یابد.}
    <<: *oil
    variable: pi
    periods: 1
    sign: negative
  - id: 9
    headline: true
    statement: {en: Inflation rises in the medium and long run., fa: تورم در میان‌مدت و بلندمدت افزایش می‌یابد.}
    <<: *oil
    variable: pi
    periods: [20, 40]
    sign: positive
    note:
      en: In sign only. The rise is tiny and comes from money demand; oil does not reach money growth in this model.
      fa: تنها از نظر علامت. افزایش ناچیز و ناشی از تقاضای پول است؛ در این الگو نفت بر رشد پول اثری ندارد.
  - id: 10
    statement: {en: Effective public investment rises less than its spending., fa: سرمایه‌گذاری مؤثر دولتی کمتر از مخارج عمرانی افزایش می‌یابد.}
    <<: *oil
    periods: 1
    descending: [{variable: ig}, {variable: ige}]
    sign: positive
  - id: 11
    headline: true
    statement:
      en: More inefficiency weakens the rise in effective investment and in public output.
      fa: ناکارایی بیشتر، افزایش سرمایه‌گذاری مؤثر و تولید دولتی را کم‌رنگ‌تر می‌کند.
    <<: *oil
    variable: [ige, yg]
    statistic: max
    descending: [{parameters: {theta: 20}}, {parameters: {theta: 40}}, {parameters: {theta: 60}}]
    note: {en: "In levels, with each economy calibrated to the same means.", fa: بر حسب سطح، و با کالیبراسیون هر اقتصاد به همان میانگین‌ها.}
  - id: 12
    statement: {en: Efficiency is 0.62 at inefficiency 40., fa: با ناکارایی ۴۰، شاخص کارایی ۰٫۶۲ است.}
    <<: *pimi
    parameters: {theta: 40}
    about: 0.62
    tolerance: 0.005
    note: {en: "Not evidence: kappa was chosen to give it.", fa: شاهد به شمار نمی‌آید، زیرا kappa برای همین انتخاب شده است.}
  - id: 13
    statement: {en: Efficiency is 0.72 at inefficiency 20 and 0.56 at 60., fa: شاخص کارایی با ناکارایی ۲۰ برابر ۰٫۷۲ و با ۶۰ برابر ۰٫۵۶ است.}
    <<: *pimi
    parameters: {theta: 20}
    about: 0.72
    tolerance: 0.005
    also: [{parameters: {theta: 60}, about: 0.56, tolerance: 0.005}]
  - id: 14
    statement:
      en: The model gives Table 3's means, and its deviations of oil and non-oil output.
      fa: الگو میانگین‌های جدول ۳ و انحراف معیار تولید نفتی و غیرنفتی را بازتولید می‌کند.
    <<: *sd
    variable: yoil
    about: 0.0788
    tolerance: 0.0039
    also:
      - {variable: yno, about: 0.214, tolerance: 0.0107}
      - {of: steady_state, variable: [yoil/0.2766, yno/0.7302, c/0.5964, gc/0.1467], about: 1, tolerance: 0.05}
    note: {en: "Not evidence: these are calibration targets.", fa: شاهد به شمار نمی‌آید، زیرا این‌ها هدف کالیبراسیون‌اند.}
  - id: 15
    statement: {en: The standard deviation of consumption is 0.0532., fa: انحراف معیار مصرف ۰٫۰۵۳۲ است.}
    <<: *sd
    variable: c
    about: 0.0532
    tolerance: 0.0027
  - id: 16
    statement: {en: The standard deviation of current spending is 0.0208., fa: انحراف معیار مخارج جاری ۰٫۰۲۰۸ است.}
    <<: *sd
    variable: gc
    about: 0.0208
    tolerance: 0.001
    note: {en: The paper's lost spending rule must be smoother than a fixed share., fa: قاعدهٔ ازدست‌رفتهٔ مقاله باید هموارتر از سهم ثابت باشد.}

parameters:
  beta: &printed {origin: paper}
  eta: *printed
  delta_p: *printed
  delta_g: *printed
  alpha_kp: *printed
  alpha_kgp: *printed
  alpha_kg: *printed
  phi_f: *printed
  phi_nioc: *printed
  phi_dep: *printed
  alpha_f: *printed
  rd: *printed
  rstar: *printed
  theta: *printed
  rho_oil: *printed
  rho_a: *printed
  rho_mu: *printed
  yoil_ss: &mean {origin: paper, note: {en: The model mean in Table 3., fa: میانگین الگو در جدول ۳.}}
  yno_ss: *mean
  c_ss: *mean
  gc_ss: *mean
  psi_m: {origin: paper, note: {en: "A utility weight, as in the text; Table 2 calls it an elasticity.", fa: وزن مطلوبیت، مطابق متن؛ جدول ۲ آن را کشش می‌نامد.}}
  psi_l: {origin: derived, note: {en: The paper prints the same 0.4285., fa: مقاله همین ۰٫۴۲۸۵ را گزارش می‌کند.}}
  omega: {origin: decoded, note: {en: The budget share quoted in the results., fa: سهم بودجه که در بخش نتایج آمده است.}}
  nu: {origin: decoded, note: {en: From the remains of (31); uncertain., fa: از بقایای معادلهٔ (۳۱)؛ نامطمئن.}}
  kappa: {origin: decoded, note: {en: Gives the paper's efficiency under trend growth., fa: کارایی مقاله را با وجود رشد بلندمدت به دست می‌دهد.}}
  stderr e_oil: {origin: decoded, note: {en: Set to match oil in Table 3., fa: برای انطباق با نفت در جدول ۳.}}
  stderr e_a: {origin: decoded, note: {en: Set to match non-oil output in Table 3; implausibly large., fa: برای انطباق با تولید غیرنفتی در جدول ۳؛ به‌طور نامعقولی بزرگ.}}
  stderr e_mu: {origin: assumed, note: {en: Not reported., fa: گزارش نشده است.}}
  mu_ss: {origin: assumed, note: {en: About 26% a year., fa: حدود ۲۶٪ در سال.}}
  alpha_nd: {origin: assumed, note: {en: Not reported; low enough to keep own investment positive., fa: گزارش نشده؛ آن‌قدر کوچک که سرمایه‌گذاری از منابع خود مثبت بماند.}}

labels: {
  y: تولید ناخالص داخلی, yno: تولید غیرنفتی, yoil: درآمد نفت, yp: تولید خصوصی, yg: تولید دولتی, c: مصرف خصوصی,
  inv: کل سرمایه‌گذاری, ip: سرمایه‌گذاری خصوصی از منابع خود, ipa: سرمایه‌گذاری خصوصی با وام صندوق, ig: مخارج عمرانی,
  ige: سرمایه‌گذاری مؤثر دولتی, PIMI: کارایی سرمایه‌گذاری دولتی, kp: سرمایهٔ خصوصی, kg: سرمایهٔ دولتی, l: ساعات کار,
  lp: اشتغال خصوصی, lg: اشتغال دولتی, w: دستمزد واقعی, r: نرخ اجارهٔ سرمایه, d: سود, a: بهره‌وری, gr: درآمد دولت,
  gc: مخارج جاری, m: ماندهٔ واقعی پول, mu: رشد پول, pi: تورم, ndf: ماندهٔ صندوق, f: وام‌های تازهٔ صندوق,
  nd: بدهی بخش خصوصی به صندوق, z: درآمد بهرهٔ صندوق, xo: سهم شرکت نفت و مناطق, nx: خالص صادرات,

  e_oil: تکانهٔ درآمد نفت, e_a: تکانهٔ بهره‌وری, e_mu: تکانهٔ رشد پول,

  beta: عامل تنزیل, eta: رشد ناخالص بلندمدت, nu: عکس کشش فریش, psi_m: وزن پول در مطلوبیت, delta_p: استهلاک سرمایهٔ خصوصی,
  delta_g: استهلاک سرمایهٔ دولتی, alpha_kp: سهم سرمایهٔ خصوصی در تولید خصوصی, alpha_kgp: سهم سرمایهٔ دولتی در تولید خصوصی,
  alpha_kg: سهم سرمایه در تولید دولتی, theta: ناکارایی سرمایه‌گذاری دولتی, kappa: تعدیل ناکارایی برای رشد,
  omega: سهم مخارج جاری از بودجه, phi_f: سهم صندوق از نفت, phi_nioc: سهم شرکت نفت, phi_dep: سهم مناطق از نفت,
  alpha_f: سهم وام‌دهی فصلی صندوق, alpha_nd: سهم بازپرداخت فصلی به صندوق, rd: کارمزد وام صندوق, rstar: بازده صندوق,
  rho_oil: ماندگاری درآمد نفت, rho_a: ماندگاری بهره‌وری, rho_mu: ماندگاری رشد پول, yoil_ss: میانگین درآمد نفت,
  yno_ss: میانگین تولید غیرنفتی, c_ss: میانگین مصرف خصوصی, gc_ss: میانگین مخارج جاری, mu_ss: میانگین رشد ناخالص پول,
  psi_l: وزن کار در مطلوبیت, Ap: مقیاس تولید خصوصی, Ag: مقیاس تولید دولتی, ta: مالیات یکجا,
}
