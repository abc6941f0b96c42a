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
estimate_on_request: [common, four_series]
compare: common
backtest: {first_origin: 1385Q4, windows: [1395Q4], early_years: 3}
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
    optional: true
    variable: dox
    growth: true
    <<: &noisy {measurement_error: 0.05, measurement_error_prior: {family: inv_gamma, mean: 0.05, sd: 0.05}}
  # Before a fetch, only the volume of all exports shows the sanctions.
  obs_export_volume:
    series: export_volume
    optional: true
    variable: s
    growth: true
    expression: log(g) - oil_im * (s - s(-1)) + (1 - oil_im) * log(x / x(-1))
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
      cases:
        cheap_oil:
          title: {en: Oil falls to 35 dollars of 2010, fa: افت نفت به ۳۵ دلار به قیمت ۲۰۱۰}
          level: {obs_oil_price: [null, null, null, 35, 35, 35, 35, 35]}
          controls: e_po
        sanctions_ease:
          title: {en: Sanctions ease for two years, fa: کاهش تحریم‌ها برای دو سال}
          shocks: {e_s: -0.1}
          periods: 8
    note:
      en: >-
        The model expects inflation and depreciation to fall back towards their long-run means, and since 1397 that has
        often proved too hopeful: see the target backtest. In the first case, oil reaches 35 dollars in a year
        and stays there for another. In the second, each of
        eight quarters brings a surprise easing that raises oil exports by about a tenth.
        The cases are illustrations, not predictions.
      fa: >-
        الگو انتظار دارد تورم و کاهش ارزش ریال به میانگین بلندمدت خود بازگردند، و این انتظار از ۱۳۹۷ بارها خوش‌بینانه
        بوده است؛ هدف backtest را ببینید.
        در حالت نخست، نفت ظرف یک سال به ۳۵ دلار می‌رسد و یک سال دیگر همان‌جا می‌ماند.
        در حالت دوم، در هر یک از هشت فصل، کاهشی غافلگیرانه در تحریم‌ها صادرات نفت را حدود یک‌دهم بالا می‌برد.
        حالت‌ها مثال‌اند، نه پیش‌گویی.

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
  stderr e_s: *assumed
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

  e_s: تکانهٔ تحریم, e_po: تکانهٔ قیمت نفت, e_m: تکانهٔ رشد پول, e_pibar: تکانهٔ تورم بلندمدت, e_v: تکانهٔ تقاضای پول,
  e_xi: تکانهٔ تقاضای دلار, e_u: تکانهٔ هزینه, e_d: تکانهٔ مخارج, e_g: تکانهٔ رشد روند,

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
}
