# One model and one workbook. docs/tutorial.md goes through this file, and docs/reference/config.md lists every key.
version: 1
seed: 1404

report:
  languages: [en, fa]

data:
  sample: {start: 1367} # Jalali years, or quarters such as 1367Q1
  filters: {estimation: growth} # model and data are both compared in growth rates, less their means
  series:
    gdp:
      label: {en: Real GDP, fa: تولید ناخالص داخلی حقیقی}
      measure: flow
      sources:
        - {file: data/raw/iran.xlsx, read: {sheet: Data}, series: GDP, publisher: IMF}
    cpi:
      label: {en: Consumer prices, fa: شاخص قیمت مصرف‌کننده}
      measure: price
      sources:
        - {file: data/raw/iran.xlsx, read: {sheet: Data}, series: CPI, publisher: IMF}
    inflation:
      label: {en: Inflation, fa: تورم}
      sources:
        - formula: log(cpi / previous(cpi))
    oil_price:
      label: {en: Real price of oil, fa: قیمت حقیقی نفت}
      measure: price
      sources:
        - {file: data/raw/iran.xlsx, read: {sheet: Data}, compute: 100 * Brent / US_CPI, publisher: World Bank}

models:
  oil_money:
    file: models/oil_money.mod
    title: {en: "Oil, money and inflation", fa: نفت، پول و تورم}
    frequency: annual
    periods: 10 # of each response
    # Each entry ties one of the series above to a variable of the model.
    observables:
      gdp: {series: gdp, variable: y}
      oil: {series: oil_price, variable: oil}
      inflation:
        {series: inflation, variable: pi, log: false, detrend: demean, annual: growth}
    # Names for the Persian report. They are model-made.
    labels:
      y: تولید
      pi: تورم
      mu: رشد پول
      m: ماندهٔ حقیقی پول
      r: نرخ بهرهٔ اسمی
      oil: قیمت حقیقی نفت
      a: بهره‌وری
      e_oil: تکانهٔ نفتی
      e_mu: تکانهٔ پولی
      e_a: تکانهٔ بهره‌وری
      beta: عامل تنزیل
      sigma: واکنش تقاضا به نرخ بهرهٔ حقیقی
      eta: واکنش تقاضای پول به نرخ بهره
      kappa: شیب منحنی فیلیپس
      gamma: اثر نفت بر تولید بالقوه
      chi: اثر نفت بر رشد پول
      phi: واکنش رشد پول به تورم
      rho_mu: ماندگاری رشد پول
      rho_oil: ماندگاری قیمت نفت
      rho_a: ماندگاری بهره‌وری
