# Persian text in this file is model-made.
title: {en: Government spending and bank credit, fa: مخارج دولت و اعتبارات بانکی}
question:
  en: How does government spending move output, investment, deposits and loans when firms depend on banks?
  fa: وقتی بنگاه‌ها به بانک وابسته‌اند، مخارج دولت چه اثری بر تولید، سرمایه‌گذاری، سپرده‌ها و تسهیلات دارد؟
citation:
  en: >-
    J. Khalilzadeh, H. Heidari and S. Bashiri (accepted 2019), "The Effect of Government Expenditures and Banking
    Credits Volume Considering Monetary Policies on Economic Growth: DSGE Model (Case Study of Iran)". In Persian.
  fa: >-
    جواد خلیل‌زاده، حسن حیدری و سحر بشیری (پذیرش ۱۳۹۸)، «تأثیر مخارج دولت و حجم اعتبارات بانکی با لحاظ
    سیاست‌های پولی بر رشد اقتصادی در قالب یک مدل DSGE (مطالعهٔ موردی ایران)».
frequency: quarterly

scenarios:
  public_capital:
    title: {en: Productive public capital (K), fa: سرمایهٔ دولتی مولد (K)}
    note:
      en: Public capital enters production, as the paper's discussion assumes but its equations do not.
      fa: سرمایهٔ دولتی وارد تابع تولید می‌شود؛ بحث مقاله چنین فرض می‌کند، اما معادلات آن نه.
    parameters: {alphag: 0.1}
  money_finance:
    title: {en: Money-financed spending (F), fa: تأمین مخارج با پول (F)}
    note: {en: "Taxes are fixed, and money growth balances the budget.", fa: مالیات ثابت است و رشد پول بودجه را تراز می‌کند.}
    defines: {POLICY: budget}
  rate_rule:
    title: {en: Deposit-rate rule (R), fa: قاعدهٔ نرخ سپرده (R)}
    note: {en: "The paper's rule (38) replaces (44), with assumed weights.", fa: قاعدهٔ (۳۸) مقاله، با وزن‌های فرضی، جای (۴۴) را می‌گیرد.}
    defines: {POLICY: rate}
  credit_ceiling:
    title: {en: Credit ceiling (Q), fa: سقف اعتباری (Q)}
    note:
      en: Deposits are tied to money, so credit is rationed. The ceiling would often be slack, which first order ignores.
      fa: سپرده‌ها به پول گره خورده‌اند و اعتبار جیره‌بندی می‌شود. سقف اغلب غیرفعال می‌شد، که تقریب مرتبهٔ اول نادیده می‌گیرد.
    defines: {CREDIT_CEILING: 1}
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
        variable: gdp
        expression: log(z * gdp / gdp(-1))
        measurement_error: 0.01
        measurement_error_prior: {family: inv_gamma, mean: 0.01, sd: 0.02}
      common_prices: {<<: *demeaned_growth, series: cpi, variable: pi, expression: log(pi)}
      common_oil: &common_oil
        <<: *demeaned_growth
        series: real_oil_exports
        optional: true
        variable: oil
        expression: log(z * oil / oil(-1))
      common_oil_proxy: {<<: *common_oil, series: export_earnings_proxy, unless: common_oil}
    # The paper calibrates. These priors are ours, centred on the values in model.mod.
    priors:
      h: {family: beta, mean: 0.8, sd: 0.1}
      xip: {family: beta, mean: 0.5, sd: 0.15}
      xiw: {family: beta, mean: 0.5, sd: 0.15}
      lp: {family: beta, mean: 0.5, sd: 0.15}
      theta_or: {family: normal, mean: 0.1, sd: 0.1}
      rho_mp: {family: beta, mean: 0.29, sd: 0.15}
      rho_g: {family: beta, mean: 0.21, sd: 0.15}
      rho_z: {family: beta, mean: 0.6, sd: 0.15}
      rho_or: {family: beta, mean: 0.5, sd: 0.15}
      stderr e_g: {family: inv_gamma, mean: 0.06, sd: 0.12}
      stderr e_mp: {family: inv_gamma, mean: 0.05, sd: 0.1}
      stderr e_z: {family: inv_gamma, mean: 0.001, sd: 0.002}
      stderr e_or: {family: inv_gamma, mean: 0.1, sd: 0.2}

estimate_on_request: [common]
compare: common

# oilg keeps the paper's value: it is the budget's oil revenue, which is far below total oil rents.
ratios:
  iy: {series: investment_share, note: {en: The rest of domestic demand., fa: باقی‌ماندهٔ تقاضای داخلی.}}
  gy: {series: government_share, note: {en: "Total spending, public investment included.", fa: کل مخارج دولت، شامل سرمایه‌گذاری دولتی.}}
  sdev: {series: development_spending_share, expression: value / gy, requires: gy}
  by:
    series: credit_share
    kind: stock
    fallback:
      reason:
        en: Loans last one quarter here, so they cannot exceed a quarter's wages and investment.
        fa: وام‌ها در این الگو یک‌فصله‌اند و نمی‌توانند از دستمزد و سرمایه‌گذاری یک فصل بیشتر باشند.
  pi_ss: {series: gross_inflation, statistic: geometric_mean, kind: gross_rate}
  gm_ss:
    series: gross_inflation
    statistic: geometric_mean
    kind: gross_rate
    expression: value * 1.041 / 1.04
    note: {en: Inflation times the paper's trend growth., fa: حاصل‌ضرب تورم ناخالص در رشد بلندمدت مقاله.}

guards:
  - {condition: c > 0, meaning: {en: Consumption is positive, fa: مصرف مثبت است}}
  - {condition: delta > 0, meaning: {en: Investment is below capital income and above what growth needs, fa: سرمایه‌گذاری کمتر از درآمد سرمایه و بیشتر از نیاز رشد است}}
  - {condition: delta < 1, meaning: {en: Capital lasts more than a quarter, fa: سرمایه بیش از یک فصل دوام دارد}}
  - {condition: phi > 0, meaning: {en: Firms borrow, fa: بنگاه‌ها وام می‌گیرند}}
  - {condition: phi <= 1, meaning: {en: Loans do not exceed the costs they finance, fa: وام از هزینه‌ای که تأمین می‌کند بیشتر نیست}}
  - {condition: pw < 1, meaning: {en: Marginal cost is below the price, fa: هزینهٔ نهایی از قیمت کمتر است}}
  - {condition: rh > 0, meaning: {en: The deposit rate is positive, fa: نرخ سپرده مثبت است}}
  - condition: (1 - es) * rf > rh
    meaning: {en: "Lending out deposits is profitable, which keeps bank capital stable", fa: وام‌دهی از سپرده‌ها سودآور است و سرمایهٔ بانک را پایدار نگه می‌دارد}

moments:
  gdp: {series: gdp, variable: gdp, published_data: {std: 0.07045, relative_std: 1}, published_model: {std: 0.0895, relative_std: 1}}
  consumption:
    {series: consumption, variable: c, published_data: {std: 0.10186, relative_std: 1.4458}, published_model: {std: 0.1166, relative_std: 1.3020}}
  investment:
    {series: investment, variable: i, published_data: {std: 0.0753, relative_std: 1.0689}, published_model: {std: 0.0843, relative_std: 0.9418}}
  government:
    {series: government, variable: g, published_data: {std: 0.05617, relative_std: 0.7973}, published_model: {std: 0.0614, relative_std: 0.6860}}
  deposits:
    {series: deposits, variable: d, published_data: {std: 0.04943, relative_std: 0.7016}, published_model: {std: 0.0429, relative_std: 0.4793}}
  loans:
    {series: loans, variable: b, published_data: {std: 0.04422, relative_std: 0.6285}, published_model: {std: 0.0343, relative_std: 0.3832}}

tables:
  ratios:
    title: {en: Steady-state ratios (the paper's Table 3), fa: نسبت‌های وضعیت پایدار (جدول ۳ مقاله)}
    note:
      en: The paper's simulated shares of GDP add up to 1.22. Its loans are those to industry; ours are all loans.
      fa: جمع سهم‌های شبیه‌سازی‌شدهٔ مقاله از تولید ۱٫۲۲ است. تسهیلات مقاله تنها صنعتی است و تسهیلات ما همهٔ تسهیلات.
    rows:
      - {of: steady_state, variable: c/gdp, published_data: 0.5321, published_model: 0.7667, label: {en: Consumption / GDP, fa: مصرف به تولید}}
      - {of: steady_state, variable: i/gdp, published_data: 0.3341, published_model: 0.2856, label: {en: Investment / GDP, fa: سرمایه‌گذاری به تولید}}
      - {of: steady_state, variable: g/gdp, published_data: 0.1338, published_model: 0.1704, label: {en: Government / GDP, fa: مخارج دولت به تولید}}
      - {of: steady_state, variable: oil/g, published_data: 0.4732, published_model: 0.5125, label: {en: Oil / spending, fa: نفت به مخارج دولت}}
      - {of: steady_state, variable: b/d, published_data: 0.3881, published_model: 0.4314, label: {en: Loans / deposits, fa: تسهیلات به سپرده‌ها}}
      - {of: steady_state, variable: sdev, published_data: 0.331, published_model: 0.362, label: {en: Development share, fa: سهم مخارج عمرانی}}
      - {of: steady_state, variable: 1 - sdev, published_data: 0.669, published_model: 0.638, label: {en: Current share, fa: سهم مخارج جاری}}
  volatility:
    title: {en: Standard deviations (the paper's Table 4), fa: انحراف معیارها (جدول ۴ مقاله)}
    note:
      en: Unfiltered, from the three shocks whose sizes the paper gives.
      fa: بدون پالایه، و تنها از سه تکانه‌ای که مقاله اندازهٔ آن‌ها را داده است.
    rows:
      - <<: &sd {of: std, unit: relative, shock: [e_g, e_mp, e_z]}
        variable: gdp
        published_data: 0.07045
        published_model: 0.0895
        label: {en: GDP, fa: تولید}
      - {<<: *sd, variable: c, published_data: 0.10186, published_model: 0.1166, label: {en: Consumption, fa: مصرف}}
      - {<<: *sd, variable: i, published_data: 0.0753, published_model: 0.0843, label: {en: Investment, fa: سرمایه‌گذاری}}
      - {<<: *sd, variable: g, published_data: 0.05617, published_model: 0.0614, label: {en: Government, fa: مخارج دولت}}
      - {<<: *sd, variable: d, published_data: 0.04943, published_model: 0.0429, label: {en: Deposits, fa: سپرده‌ها}}
      - {<<: *sd, variable: b, published_data: 0.04422, published_model: 0.0343, label: {en: Loans, fa: تسهیلات}}
      - {<<: *sd, relative_to: gdp, variable: c, published_data: 1.4458, published_model: 1.3020, label: {en: Consumption / GDP, fa: مصرف به تولید}}
      - {<<: *sd, relative_to: gdp, variable: i, published_data: 1.0689, published_model: 0.9418, label: {en: Investment / GDP, fa: سرمایه‌گذاری به تولید}}
      - {<<: *sd, relative_to: gdp, variable: g, published_data: 0.7973, published_model: 0.6860, label: {en: Government / GDP, fa: مخارج دولت به تولید}}
      - {<<: *sd, relative_to: gdp, variable: d, published_data: 0.7016, published_model: 0.4793, label: {en: Deposits / GDP, fa: سپرده‌ها به تولید}}
      - {<<: *sd, relative_to: gdp, variable: b, published_data: 0.6285, published_model: 0.3832, label: {en: Loans / GDP, fa: تسهیلات به تولید}}

analyses:
  multipliers:
    multipliers: {shock: e_g, spending: g, outputs: [gdp, c], discount: beta}

figures:
  variants:
    shock: e_g
    variables: &shown [gdp, L, pi, c, i, k, d, b, rh]
    scenarios: [paper, public_capital, money_finance, rate_rule, credit_ceiling]
    key: true
    title: {en: Spending shock in each variant, fa: تکانهٔ مخارج دولت در هر نسخه}
  spending: {shock: e_g, variables: *shown, title: {en: Spending shock (the paper's Figure 1), fa: تکانهٔ مخارج دولت (شکل ۱ مقاله)}}
oil_comparison: {shock: e_or, oil: oil, output: gdp, consumption: c, investment: i, inflation: pi}

# Values are percent of the steady state after the 10% spending shock of the paper's results.
# The abstract gives no directions, so the headline claims are the impact effects on the five variables it names.
claims:
  - id: 1
    headline: true
    statement: {en: More government spending raises GDP at once., fa: افزایش مخارج دولت بی‌درنگ تولید را بالا می‌برد.}
    <<: &spending {shock: e_g, size: 0.1, periods: 1}
    variable: gdp
    sign: positive
  - {id: 2, <<: *spending, variable: L, sign: positive, statement: {en: Employment rises at once., fa: اشتغال بی‌درنگ افزایش می‌یابد.}}
  - id: 3
    statement: {en: "Inflation peaks at once, and is back within two years.", fa: تورم بی‌درنگ به اوج می‌رسد و ظرف دو سال بازمی‌گردد.}
    <<: *spending
    variable: pi
    sign: positive
    also:
      - {periods: [1, 40], statistic: peak_period, below: 1.5}
      - {periods: [8, 40], statistic: share_of_peak, below: 0.1}
  - id: 4
    statement: {en: Inflation rises by 1.5 to 2 percent., fa: تورم ۱٫۵ تا ۲ درصد بالا می‌رود.}
    <<: *spending
    variable: pi
    above: 1.25
    below: 2.25
    note: {en: Under money finance the size rests on the assumed my., fa: در حالت تأمین با پول، اندازهٔ اثر بر مقدار فرضی my استوار است.}
  - {id: 5, headline: true, <<: *spending, variable: i, sign: negative,
     statement: {en: More government spending lowers investment at once., fa: افزایش مخارج دولت بی‌درنگ سرمایه‌گذاری را کاهش می‌دهد.}}
  - {id: 6, <<: *spending, variable: i, about: -5, tolerance: 1,
     statement: {en: Investment falls by about 5 percent., fa: سرمایه‌گذاری حدود ۵ درصد کاهش می‌یابد.},
     note: {en: The whole shock is only 4% of investment., fa: کل تکانه تنها ۴٪ سرمایه‌گذاری است.}}
  - {id: 7, headline: true, <<: *spending, variable: d, sign: positive,
     statement: {en: More government spending raises deposits at once., fa: افزایش مخارج دولت بی‌درنگ سپرده‌ها را بالا می‌برد.}}
  - {id: 8a, headline: true, <<: *spending, variable: b, sign: negative,
     statement: {en: More government spending lowers loans at once., fa: افزایش مخارج دولت بی‌درنگ تسهیلات را کاهش می‌دهد.},
     note: {en: "By the balance sheet (32), loans and deposits move together, so this and claim 7 conflict.",
            fa: بنا بر ترازنامهٔ (۳۲) تسهیلات و سپرده‌ها هم‌جهت‌اند؛ پس این ادعا با ادعای ۷ ناسازگار است.}}
  - {id: 8b, <<: *spending, variable: b, periods: [2, 4], sign: negative,
     statement: {en: Loans are lower in quarters 2 to 4., fa: تسهیلات در فصل‌های دوم تا چهارم کمتر است.}}
  - {id: 9, <<: *spending, variable: rh, unit: points, sign: negative,
     statement: {en: The interest rate falls at first., fa: نرخ بهره در آغاز کاهش می‌یابد.}}
  - {id: 10, <<: *spending, variable: eta, unit: points, sign: positive,
     statement: {en: The credit constraint tightens at once., fa: محدودیت اعتباری بی‌درنگ شدیدتر می‌شود.}}
  - {id: 11, headline: true, <<: *spending, variable: c, sign: positive, below: 1,
     statement: {en: More government spending raises consumption slightly., fa: افزایش مخارج دولت مصرف را اندکی بالا می‌برد.},
     note: {en: "Unless money finances the spending, households pay for it in taxes.", fa: اگر مخارج با پول تأمین نشود، خانوار مالیات آن را می‌پردازد.}}
  - {id: 12, <<: *spending, variable: i, periods: [8, 40], sign: positive,
     statement: {en: Investment stays above trend from quarter 8., fa: سرمایه‌گذاری از فصل هشتم بالاتر از روند می‌ماند.}}
  - {id: 13, <<: *spending, variable: gdp, periods: [20, 40], sign: positive,
     statement: {en: GDP is higher in the long run (quarters 20 to 40)., fa: تولید در بلندمدت (فصل‌های ۲۰ تا ۴۰) بیشتر است.}}
  - {id: 14, <<: *spending, variable: k, periods: 20, sign: positive,
     statement: {en: Private capital is higher after five years., fa: سرمایهٔ خصوصی پس از پنج سال بیشتر است.}}
  - {id: 15, <<: *spending, variable: b, periods: 12, sign: positive,
     statement: {en: Lending is higher after three years., fa: تسهیلات پس از سه سال بیشتر است.}}
  - id: 16
    statement: {en: The model gives Table 3's simulated shares of GDP., fa: الگو سهم‌های شبیه‌سازی‌شدهٔ جدول ۳ را به دست می‌دهد.}
    of: steady_state
    variable: c/gdp
    about: 0.7667
    tolerance: 0.01
    also: [{variable: i/gdp, about: 0.2856, tolerance: 0.01}, {variable: g/gdp, about: 0.1704, tolerance: 0.01}]
    note: {en: "They add up to 1.22, which (31) rules out.", fa: جمع آن‌ها ۱٫۲۲ است که با (۳۱) نمی‌خواند.}
  - {id: 17, <<: *sd, variable: g, about: 0.0614, tolerance: 0.00005,
     statement: {en: The standard deviation of spending is 0.0614., fa: انحراف معیار مخارج دولت ۰٫۰۶۱۴ است.},
     note: {en: "Not evidence: rho_g was decoded from it.", fa: شاهد به شمار نمی‌آید، زیرا rho_g از همین رقم بازسازی شده است.}}
  - id: 18
    statement:
      en: "Volatility falls in the order consumption, GDP, investment, spending, deposits, loans."
      fa: نوسان به ترتیب مصرف، تولید، سرمایه‌گذاری، مخارج دولت، سپرده‌ها و تسهیلات کم می‌شود.
    <<: *sd
    descending: [{variable: c}, {variable: gdp}, {variable: i}, {variable: g}, {variable: d}, {variable: b}]
    note: {en: Strong habit and cheap adjustment put the volatility in investment., fa: عادت قوی و هزینهٔ تعدیل اندک، نوسان را به سرمایه‌گذاری می‌برند.}

parameters:
  beta: &printed {origin: paper}
  h: *printed
  v: *printed
  sigq: *printed
  xip: *printed
  lamw: *printed
  lamp: *printed
  pi_ss: *printed
  gm_ss: *printed
  es_ss: *printed
  iy: &table3 {origin: paper, note: {en: The data column of Table 3., fa: ستون داده‌های جدول ۳.}}
  gy: *table3
  oilg: *table3
  sdev: *table3
  alpha: {origin: paper, note: {en: "Suspect: it equals the consumption share.", fa: مشکوک؛ با سهم مصرف برابر است.}}
  S: {origin: paper, note: {en: "Suspect: it equals the investment share.", fa: مشکوک؛ با سهم سرمایه‌گذاری برابر است.}}
  by: {origin: paper, note: {en: Read as a ratio to quarterly GDP., fa: نسبت به تولید فصلی تعبیر شده است.}}
  delta: {origin: derived, note: {en: From the investment share; the paper prints 0.035., fa: از سهم سرمایه‌گذاری؛ مقاله ۰٫۰۳۵ آورده است.}}
  rho_mp: &root {origin: decoded, note: {en: The square root of the printed figure., fa: جذر رقم چاپ‌شده.}}
  rho_g: *root
  rho_z: *root
  stderr e_g: &slipped {origin: decoded, note: {en: "Table 2, whose row names have slipped by one.", fa: جدول ۲، که نام ردیف‌هایش یک ردیف جابه‌جا شده است.}}
  stderr e_mp: *slipped
  stderr e_z: *slipped
  xiw: {origin: assumed, note: {en: As for prices., fa: مانند قیمت‌ها.}}
  lw: &unreported {origin: assumed, note: {en: Not reported., fa: گزارش نشده است.}}
  lp: *unreported
  rho_or: *unreported
  theta_or: *unreported
  rho_s: *unreported
  stderr e_or: *unreported
  stderr e_es: *unreported
  spread: {origin: assumed, note: {en: Four points a year., fa: چهار واحد درصد در سال.}}
  kbb: {origin: assumed, note: {en: The Basel capital ratio., fa: نسبت کفایت سرمایهٔ بال.}}
  my: {origin: assumed, note: {en: A rough figure for base money., fa: رقمی تقریبی برای پایهٔ پولی.}}
  alphag: {origin: assumed, note: {en: Not in the paper's equations., fa: در معادلات مقاله نیست.}}
  rho_pi: &rate_rule {origin: assumed, note: {en: Used only under the deposit-rate rule., fa: تنها در قاعدهٔ نرخ سپرده به کار می‌رود.}}
  rho_y: *rate_rule
  rho_r: *rate_rule
  rho_gm: *rate_rule
  stderr e_rh: *rate_rule

labels: {
  gdp: تولید ناخالص داخلی, y: تولید غیرنفتی, ys: تولید عمده‌فروشی, c: مصرف, i: سرمایه‌گذاری خصوصی, k: سرمایهٔ خصوصی,
  L: اشتغال, w: دستمزد واقعی, lam: مطلوبیت نهایی مصرف, m: ماندهٔ واقعی پول, pi: تورم, n: رشد اسمی روند,
  Xw: تغییر دستمزد تعدیل‌نشده, f1: درآمد تنزیل‌شدهٔ کار, f2: عدم مطلوبیت تنزیل‌شدهٔ کار, wt: دستمزد بهینه, sw: پراکندگی دستمزد,
  pw: قیمت عمده‌فروشی, q: ارزش سرمایهٔ نصب‌شده, eta: ضریب محدودیت اعتباری, Xp: تغییر قیمت تعدیل‌نشده,
  x1: هزینهٔ تنزیل‌شدهٔ خرده‌فروشی, x2: تقاضای تنزیل‌شدهٔ خرده‌فروشی, pt: قیمت بهینه, sp: پراکندگی قیمت,
  pI: قیمت کالای سرمایه‌ای, gi: رشد سرمایه‌گذاری, b: تسهیلات بانکی, d: سپرده‌ها, kb: سرمایهٔ بانک, prb: سود بانک,
  rh: نرخ سپرده, rf: نرخ تسهیلات, es: نسبت ذخیرهٔ قانونی, g: مخارج دولت, kg: سرمایهٔ دولتی, tax: مالیات, gm: رشد پول,
  mp: رشد پول بر پایهٔ قاعدهٔ (۴۴), oil: درآمد نفت, z: رشد فناوری,

  e_g: تکانهٔ مخارج دولت, e_mp: تکانهٔ رشد پول, e_z: تکانهٔ فناوری, e_or: تکانهٔ درآمد نفت, e_es: تکانهٔ نسبت ذخیره,
  e_rh: تکانهٔ نرخ سپرده,

  beta: عامل تنزیل, h: عادت مصرفی, v: عکس کشش فریش, sigq: انحنای مطلوبیت پول, alpha: سهم سرمایه,
  alphag: کشش تولیدی سرمایهٔ دولتی, S: هزینهٔ تعدیل سرمایه‌گذاری, lamw: حاشیهٔ ناخالص دستمزد, lamp: حاشیهٔ ناخالص قیمت,
  xiw: چسبندگی دستمزد, xip: چسبندگی قیمت, lw: شاخص‌بندی دستمزد, lp: شاخص‌بندی قیمت, spread: شکاف نرخ تسهیلات و سپرده,
  sdev: سهم مخارج عمرانی, theta_or: واکنش رشد پول به تکانهٔ نفت, rho_mp: ماندگاری رشد پول, rho_g: ماندگاری مخارج دولت,
  rho_z: ماندگاری رشد فناوری, rho_or: ماندگاری درآمد نفت, rho_s: ماندگاری نسبت ذخیره, rho_pi: واکنش نرخ سپرده به تورم,
  rho_y: واکنش نرخ سپرده به تولید, rho_r: هموارسازی نرخ سپرده, rho_gm: واکنش نرخ سپرده به رشد پول,
  pi_ss: تورم ناخالص بلندمدت, gm_ss: رشد ناخالص بلندمدت پول, es_ss: میانگین نسبت ذخیره, iy: نسبت سرمایه‌گذاری به تولید,
  gy: نسبت مخارج دولت به تولید, by: نسبت تسهیلات به تولید, my: نسبت پول به تولید, oilg: نسبت درآمد نفت به مخارج,
  kbb: نسبت سرمایهٔ بانک به تسهیلات, phi: سهم وام در تأمین هزینه‌ها, delta: نرخ استهلاک, deltab: نرخ تقسیم سرمایهٔ بانک,
  psiL: وزن کار در مطلوبیت, nu: وزن پول در مطلوبیت, z_ss: رشد ناخالص بلندمدت فناوری, ew: کشش جانشینی نیروی کار,
  ep: کشش جانشینی کالاها, gdp_ss: میانگین تولید, kg_ss: میانگین سرمایهٔ دولتی, tax_ss: میانگین مالیات, d_m: نسبت سپرده به پول,
}
