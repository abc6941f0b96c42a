# Persian text in this file is model-made.
title: {en: The core model, fa: الگوی پایه}
question:
  en: >-
    What moves Iran's growth, inflation and exchange rate, and where are they heading? This model is irandsge's
    own, and no paper's. Its quantities are relative to the trend of productivity; its growth rates include that trend.
  fa: >-
    رشد، تورم و نرخ ارز ایران را چه چیزی جابه‌جا می‌کند و این‌ها به کدام سو می‌روند؟ این الگو ساختهٔ خود irandsge است
    و از هیچ مقاله‌ای نیامده است. مقادیر آن نسبت به روند بهره‌وری سنجیده می‌شوند، اما نرخ‌های رشد این روند را در بر دارند.
frequency: quarterly

scenarios:
  paper:
    title: {en: Prior means, fa: میانگین‌های پیشین}
  data:
    title: {en: Estimated, fa: برآوردشده}
  common:
    extends: data
    title: {en: On the common observables, fa: بر مشاهده‌پذیرهای مشترک}
    note:
      en: Estimated on the growth of GDP, prices and oil exports, as the target compare estimates each quarterly model.
      fa: برآورد بر رشد تولید، قیمت‌ها و صادرات نفت، همان‌گونه که هدف compare هر الگوی فصلی را برآورد می‌کند.
    volatility: false
    inherit_observables: false
    observables:
      common_gdp:
        <<: &demeaned_growth {growth: true, detrend: demean}
        series: real_gdp
        variable: dy
        measurement_error: 0.01
        measurement_error_prior: {family: inv_gamma, mean: 0.01, sd: 0.02}
      common_prices: {<<: *demeaned_growth, series: cpi, variable: dp}
      common_oil: &common_oil
        <<: *demeaned_growth
        series: real_oil_exports
        optional: true
        variable: dox
      common_oil_proxy: {<<: *common_oil, series: export_earnings_proxy, unless: common_oil}
  constant:
    extends: data
    title: {en: With constant volatility, fa: با نوسان ثابت}
    volatility: false
  four_series:
    extends: data
    title: {en: On four series, fa: بر چهار سری}
    note:
      en: Estimated on prices, money, the dollar and the oil price, over the quarters that have all four.
      fa: برآورد بر قیمت‌ها، نقدینگی، دلار و قیمت نفت، در فصل‌هایی که هر چهار سری رقم دارند.
    inherit_observables: false
    observables:
      obs_prices: {series: cpi, variable: dp, growth: true, balanced: true}
      obs_money: {series: broad_money, variable: dm, growth: true, annual: end, balanced: true}
      obs_dollar: {series: exchange_rate, variable: ds, growth: true, balanced: true}
      obs_oil_price: {series: oil_price, variable: dpo, growth: true, balanced: true}

guards:
  - {condition: c > 0, meaning: {en: Private spending is positive, fa: مخارج خصوصی مثبت است}}
  - {condition: x > 0, meaning: {en: Oil pays for only part of imports, fa: نفت تنها بخشی از واردات را تأمین می‌کند}}
  - {condition: R > 1, meaning: {en: The nominal interest rate is positive, fa: نرخ بهرهٔ اسمی مثبت است}}

estimate: [data]
lead: data
estimate_on_request: [common, constant, four_series]
compare: common
backtest: {first_origin: 1385Q4, windows: [1395Q4], early_years: 3}
# A draw costs several times more with changing volatility, so the search and the tuning get fewer.
estimation: {starts: 8, tuning: 30000}
# Annual figures cannot tell calm quarters from turbulent ones, so each ladder needs the quarterly dollar.
volatility:
  crisis: {shocks: [e_s, e_xi, e_q, e_pibar], levels: 4, means: e_q, needs: obs_dollar}
  costs: {shocks: [e_u, e_d], needs: obs_dollar}
  money: {shocks: [e_m, e_v], needs: obs_dollar}
  oil_price: {shocks: e_po, needs: obs_dollar}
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
  # In levels, so that sanctions are measured from the calm years.
  obs_oil_output:
    series: oil_output
    optional: true
    variable: yo
    expression: log(1000000 * calm_output) + yo
    detrend: none
  obs_oil_exports:
    series: real_oil_exports
    optional: true
    variable: dox
    growth: true
    <<: &noisy {measurement_error: 0.05, measurement_error_prior: {family: inv_gamma, mean: 0.05, sd: 0.05}}
  # Before a fetch, only the volume of all exports shows the sanctions.
  obs_export_volume:
    series: export_volume
    optional: true
    variable: yo
    growth: true
    expression: log(g) + oil_im * (yo - yo(-1)) / exported + (1 - oil_im) * log(x / x(-1))
    unless: obs_oil_exports
    <<: *noisy

# What is credible for a quarterly model, in our judgement.
plausible:
  gam: [0, 1.5]
  inflation: [2.5, 9]
  h: [0.1, 0.9]
  sigm: [0.5, 5]
  alpha: [0.08, 0.3]
  kd: [0.01, 1]
  km: [0.01, 1]
  phi_pi: [-2, 0.9]
  phi_gap: [0, 2]
  exported: [0.4, 0.85]
  s_im: [0, 1]
  s_a: [0, 0.25]
  stderr e_s: [0.02, 0.3]
  stderr e_po: [0.05, 0.3]
  stderr e_m: [0.002, 0.05]
  stderr e_pibar: [0, 0.015]
  stderr e_d: [0.005, 0.25]
  stderr e_g: [0.001, 0.05]

moments:
  gdp: {series: gdp, variable: y}
  government: {series: government, variable: gov}
  imports: {series: imports, variable: im}
  inflation: {series: inflation, variable: dp, log: false, annual: growth, detrend: demean}

analyses:
  outlook:
    forecast:
      pool: [obs_gdp, obs_prices, obs_money, obs_dollar]
      cases:
        cheap_oil:
          title: {en: Oil falls to 35 dollars of 2010, fa: افت نفت به ۳۵ دلار به قیمت ۲۰۱۰}
          level: {obs_oil_price: [null, null, null, 35, 35, 35, 35, 35]}
          controls: e_po
        sanctions_stay:
          title: {en: Sanctions stay as they are, fa: ماندن تحریم‌ها در وضع کنونی}
          level: {dsn: 0}
          controls: e_s
        sanctions_ease:
          title: {en: Sanctions are lifted within a year, fa: برداشته‌شدن تحریم‌ها ظرف یک سال}
          level: {s: [null, null, null, 0, 0, 0, 0, 0]}
          controls: e_s
        petrol_price:
          title: {en: The price of petrol doubles, fa: دو برابر شدن قیمت بنزین}
          shocks: {e_pe: [0.35]}
    note:
      en: >-
        The baseline assumes that sanctions fade slowly and that inflation falls back towards its long-run mean. Since 1397
        that has often proved too hopeful, so one case holds sanctions as they are. Lifted sanctions are those of 1383 to 1389.
        The effect of the price of petrol is calibrated, not estimated. The cases are illustrations, not predictions.
      fa: >-
        پیش‌بینی پایه فرض می‌کند که تحریم‌ها آهسته کم‌رنگ می‌شوند و تورم به میانگین بلندمدت خود بازمی‌گردد. این فرض از ۱۳۹۷
        بارها خوش‌بینانه بوده است، پس در یکی از حالت‌ها تحریم‌ها در وضع کنونی می‌مانند. برداشته‌شدن تحریم‌ها یعنی بازگشت به
        وضع سال‌های ۱۳۸۳ تا ۱۳۸۹. اثر قیمت بنزین مقداردهی شده است، نه برآورد. حالت‌ها مثال‌اند، نه پیش‌گویی.

# What someone who knows Iran would ask of the estimates. These are checks on the model, and no paper's findings.
claims:
  - id: 1
    home: data
    statement:
      en: More government spending raises money and prices over two years, and weakens the rial.
      fa: افزایش مخارج دولت طی دو سال نقدینگی و قیمت‌ها را بالا می‌برد و ریال را تضعیف می‌کند.
    shock: e_d
    variable: [dm, dp, ds]
    unit: points
    periods: [1, 8]
    statistic: mean
    sign: positive
    note: {en: The prior fixes that a deficit prints money., fa: این‌که کسری بودجه به چاپ پول می‌انجامد در توزیع پیشین فرض شده است.}
  - id: 2
    home: data
    statement:
      en: Tighter sanctions lower GDP, raise prices and weaken the rial over a year.
      fa: تشدید تحریم‌ها طی یک سال تولید را کاهش می‌دهد، قیمت‌ها را بالا می‌برد و ریال را تضعیف می‌کند.
    shock: e_s
    variable: dy
    unit: points
    periods: [1, 4]
    statistic: mean
    sign: negative
    also: [{variable: [dp, ds], sign: positive}]
  - id: 3
    home: data
    statement:
      en: Dearer oil raises GDP in the second year.
      fa: گران‌شدن نفت تولید را در سال دوم افزایش می‌دهد.
    shock: e_po
    variable: y
    periods: [5, 8]
    sign: positive
  - id: 4
    home: data
    statement:
      en: A fourfold rise in energy prices, like that of 1389, adds 4 to 12 percent to prices in a year.
      fa: چهار برابر شدن قیمت انرژی، مانند سال ۱۳۸۹، ظرف یک سال ۴ تا ۱۲ درصد بر قیمت‌ها می‌افزاید.
    shock: e_pe
    size: 1.4
    variable: dp
    unit: points
    periods: [1, 4]
    statistic: mean
    above: 1
    below: 3
    note: {en: The value is a quarter's average. It rests on the calibration., fa: مقدار، میانگین فصلی است و بر مقداردهی الگو تکیه دارد.}
  - id: 5
    home: data
    statement:
      en: The price of oil adds at least 1 percent to GDP over the boom of the 1380s.
      fa: قیمت نفت در رونق دههٔ ۱۳۸۰ دست‌کم ۱ درصد بر تولید می‌افزاید.
    of: history
    needs: obs_oil_output
    shock: e_po
    variable: y
    dates: [1380Q1, 1389Q4]
    statistic: change
    above: 1
    note: &fetched {en: It is judged only on quarterly data., fa: تنها با داده‌های فصلی آزموده می‌شود.}
  - id: 6
    home: data
    statement:
      en: Sanctions move GDP by less than 2 percent from 1383 to 1389.
      fa: تحریم‌ها از ۱۳۸۳ تا ۱۳۸۹ تولید را کمتر از ۲ درصد جابه‌جا می‌کنند.
    of: history
    needs: obs_oil_output
    shock: e_s
    variable: y
    dates: [1383Q1, 1389Q4]
    statistic: peak
    below: 2
    note: *fetched
  - id: 7
    home: data
    statement:
      en: Sanctions lower GDP throughout 1392 and 1398.
      fa: تحریم‌ها در سراسر سال‌های ۱۳۹۲ و ۱۳۹۸ تولید را پایین نگه می‌دارند.
    of: history
    needs: obs_oil_output
    shock: e_s
    variable: y
    dates: [1392Q1, 1392Q4]
    sign: negative
    also: [{dates: [1398Q1, 1398Q4], sign: negative}]
    note: *fetched
  - id: 8
    home: data
    statement:
      en: Over the two years of the model's own forecast, the dollar rises at least half as fast as prices.
      fa: در دو سال نخست پیش‌بینی خود الگو، دلار دست‌کم با نصف سرعت قیمت‌ها گران می‌شود.
    of: forecast
    needs: obs_dollar
    variable: ds
    relative_to: dp
    unit: points
    periods: [1, 8]
    statistic: mean
    above: 0.5
    note: *fetched

figures:
  sanctions:
    shock: e_s
    variables: [y, dp, ds, dm, c, im]
    title: {en: Tighter sanctions, fa: تشدید تحریم‌ها}
    key: true
  oil:
    shock: e_po
    variables: [y, dp, ds, dm, c, gov]
    title: {en: A higher price of oil, fa: افزایش قیمت نفت}
  money:
    shock: e_m
    variables: [y, dp, ds, dm, c, R]
    title: {en: Faster money growth, fa: رشد سریع‌تر پول}
  depreciation:
    shock: e_q
    variables: [y, dp, ds, dm, c, q]
    title: {en: A lasting depreciation, fa: کاهش ماندگار ارزش ریال}
  spending:
    shock: e_d
    variables: [ygap, dp, ds, dm, gov, gap]
    title: {en: More government spending, fa: افزایش مخارج دولت}
  energy:
    shock: e_pe
    variables: [y, dp, ds, dm, c, pe]
    title: {en: Dearer energy at home, fa: افزایش قیمت داخلی انرژی}

# The values of estimated parameters are their prior means.
parameters:
  beta: &assumed {origin: assumed}
  phi: *assumed
  theta: *assumed
  eta: *assumed
  g_oil: *assumed
  foreign: *assumed
  oil_im: *assumed
  g_y: *assumed
  m_y: *assumed
  gam: *assumed
  inflation: *assumed
  deepening: *assumed
  h: *assumed
  sigm: *assumed
  hm: *assumed
  alpha: *assumed
  kd: *assumed
  km: *assumed
  iota: *assumed
  psi_f: *assumed
  psi_s: *assumed
  omega: *assumed
  spent: *assumed
  rho_m: *assumed
  phi_pi: *assumed
  phi_gap: *assumed
  phi_oil: *assumed
  phi_v: *assumed
  s_im: *assumed
  s_xi: *assumed
  s_a: *assumed
  rho_s: *assumed
  rho_po: *assumed
  ma_po: *assumed
  rho_pibar: *assumed
  rho_v: *assumed
  rho_xi: *assumed
  rho_u: *assumed
  rho_d: *assumed
  rho_g: *assumed
  calm_output: *assumed
  rho_cap: *assumed
  rho_z: *assumed
  energy: *assumed
  rebate: *assumed
  phi_pe: *assumed
  rho_pe: *assumed
  iota_e: *assumed
  a_oil: *assumed
  exported: *assumed
  bite: *assumed
  k_e: *assumed
  k_dv: *assumed
  ma_q: *assumed
  rho_dv: *assumed
  stderr e_s: *assumed
  stderr e_cap: *assumed
  stderr e_q: *assumed
  stderr e_pe: *assumed
  stderr e_dv: *assumed
  stderr e_po: *assumed
  stderr e_m: *assumed
  stderr e_pibar: *assumed
  stderr e_v: *assumed
  stderr e_xi: *assumed
  stderr e_u: *assumed
  stderr e_d: *assumed
  stderr e_g: *assumed
  chi: {origin: derived}
  nu: {origin: derived}

labels: {
  y: تولید نسبت به روند, c: مخارج خصوصی, n: تولید غیرنفتی, w: دستمزد واقعی, lam: مطلوبیت نهایی مخارج, R: نرخ بهرهٔ اسمی,
  pi: تورم, pid: تورم کالاهای داخلی, pim: تورم واردات, pibar: تورم بلندمدت, pd: قیمت کالاهای داخلی, pm: قیمت واردات,
  im: نهاده‌های وارداتی, x: صادرات غیرنفتی, q: قیمت واقعی دلار, f: دلار نزد خانوارها, m: ماندهٔ واقعی پول, mu: رشد پول,
  oil: لگاریتم صادرات نفت, sold: لگاریتم دلارهای نفتی فروخته‌شده, gov: مخارج دولت,
  gap: نسبت مخارج تأمین‌نشده با نفت به تولید, tax: خالص مالیات, g: رشد روند, po: لگاریتم قیمت حقیقی نفت, s: تحریم‌ها,
  u: فشار هزینه, v: تمایل به نگهداری پول, xi: تمایل به نگهداری دلار, d: مخارج اختیاری, dy: رشد تولید,
  dp: تورم قیمت مصرف‌کننده, dm: رشد نقدینگی, ds: کاهش ارزش ریال, dpo: رشد قیمت نفت, dox: رشد صادرات نفت,
  ypot: تولید بالقوه نسبت به روند, ygap: شکاف تولید, pe: قیمت دستوری انرژی, yo: لگاریتم تولید نفت,
  lost: لگاریتم صادرات نفت ازدست‌رفته بر اثر تحریم, cap: سهمیه و ظرفیت تولید نفت, dsn: تشدید تحریم‌ها,
  z: نسبت خروج ماندگار دلار به واردات معمول, dv: نوسان تعمیق مالی,

  crisis: بحران ارزی, costs: هزینه‌ها و مخارج, money: پول, oil_price: قیمت نفت,

  e_s: تکانهٔ تحریم, e_po: تکانهٔ قیمت نفت, e_m: تکانهٔ رشد پول, e_pibar: تکانهٔ تورم بلندمدت, e_v: تکانهٔ تقاضای پول,
  e_xi: تکانهٔ تقاضای دلار, e_u: تکانهٔ هزینه, e_d: تکانهٔ مخارج, e_g: تکانهٔ رشد روند,
  e_cap: تکانهٔ سهمیه و ظرفیت نفت, e_q: تکانهٔ کاهش ماندگار ارزش ریال, e_pe: تکانهٔ قیمت انرژی, e_dv: تکانهٔ تعمیق مالی,

  beta: عامل تنزیل, h: عادت در مخارج, phi: عکس کشش فریش, sigm: انحنای مطلوبیت در پول, hm: عادت در نگهداری پول,
  chi: وزن کار در مطلوبیت, nu: وزن پول در مطلوبیت, alpha: سهم نهاده‌های وارداتی, theta: کشش جانشینی میان کالاها,
  kd: شیب منحنی فیلیپس کالاهای داخلی, km: شیب منحنی فیلیپس واردات, iota: شاخص‌بندی به تورم گذشته,
  eta: کشش قیمتی صادرات غیرنفتی, psi_f: هزینهٔ نگهداری دلار, psi_s: هزینهٔ خرید دلار هنگام افت ریال,
  omega: سرعت تعدیل فروش دلارهای نفتی, spent: سهم خرج‌شده از افزایش قیمت نفت, g_oil: کشش مخارج دولت به نفت,
  rho_m: هموارسازی رشد پول, phi_pi: واکنش رشد پول به تورم, phi_gap: واکنش رشد پول به شکاف بودجه,
  phi_oil: واکنش رشد پول به صادرات نفت, phi_v: واکنش رشد پول به تقاضای پول, s_im: اثر تحریم بر هزینهٔ واردات,
  s_xi: اثر تحریم بر تقاضای دلار, s_a: اثر تحریم بر بهره‌وری, rho_s: ماندگاری تحریم‌ها, rho_po: ماندگاری قیمت نفت,
  ma_po: سهم تأخیری تکانهٔ قیمت نفت, rho_pibar: ماندگاری تورم بلندمدت, rho_v: ماندگاری تقاضای پول,
  rho_xi: ماندگاری تقاضای دلار, rho_u: ماندگاری فشار هزینه, rho_d: ماندگاری مخارج اختیاری, rho_g: ماندگاری رشد روند,
  gam: میانگین رشد، درصد در فصل, inflation: میانگین تورم، درصد در فصل, deepening: تعمیق مالی، درصد در فصل,
  foreign: تورم دلار، درصد در فصل, oil_im: سهم نفت در تأمین واردات, g_y: نسبت مخارج دولت به تولید, m_y: نسبت پول به تولید,
  iota_e: شاخص‌بندی قیمت‌های داخلی به دلار, a_oil: کشش بهره‌وری به نفت, exported: سهم صادرات از تولید نفت,
  bite: سرعت اثر تحریم بر صادرات نفت, energy: وزن انرژی در قیمت مصرف‌کننده, rebate: سهم بازپرداخت نقدی از افزایش قیمت انرژی,
  phi_pe: همراهی پول با افزایش قیمت انرژی, k_e: اثر کاهش ارزش ریال بر تورم بلندمدت,
  k_dv: سهمی از تورم بلندمدت که نقدینگی دنبال نمی‌کند, rho_cap: ماندگاری سهمیه و ظرفیت نفت, rho_z: ماندگاری خروج دلار,
  ma_q: سهم تأخیری تکانهٔ کاهش ماندگار ارزش ریال, rho_pe: ماندگاری قیمت واقعی انرژی, rho_dv: ماندگاری نوسان تعمیق مالی,
  calm_output: تولید نفت بدون تحریم، میلیون بشکه در روز,
}
