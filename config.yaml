# Every setting of this study. docs/config.md is the reference.
version: 1

# All random draws derive from this number.
seed: 1404

# The models to run. A shipped model needs only its name; keys under it override workflow/models/NAME/model.yaml.
models:
  agriculture:
  bank_credit:
  defence:
    # scenarios:
    #   persistent_oil: {extends: data, parameters: {rho_oil: 0.9}}
    # sweeps:
    #   oil_financing: {parameter: s_oil, values: [0.2, 0.4, 0.6]}
    # Part of the quarterly example under data.series. It observes each quarter's inflation in place of the
    # year-on-year rate, and adds measurement errors: without them the estimated shocks are absurdly large.
    #> observables:
    #>   obs_inflation_yoy: false
    #>   obs_gdp: &noisy
    #>     measurement_error: 0.02
    #>     measurement_error_prior: {family: inv_gamma, mean: 0.02, sd: 0.1}
    #>   obs_consumption: *noisy
    #>   obs_money_growth: *noisy
  monetary_regimes:
  oil_fund:
  # my_model: models/my_model.mod

# docs/estimation.md explains these. A model can override them under its own `estimation`.
estimation:
  # preset: paper # six random-walk chains of 1,650,000 draws
  # sampler: independence # or random_walk
  # chains: 4 # one job each
  # draws: 8000 # per chain; raising it extends the chains

report:
  languages: [en, fa]

# docs/data.md explains every key below.
data:
  # Jalali years (1370) or quarters (1370Q1). Without `end`, each series runs as far as it goes.
  sample:
    start: 1367

  # hp, one_sided_hp, linear, hamilton, growth (demeaned) or demean.
  filters:
    moments: hp
    estimation: one_sided_hp
    smoothing: 1600 # on quarters; years get 1600 / 4^4 = 6.25, which cuts the same frequencies

  # `snakemake --cores 1 fetch` downloads the `worldbank` and `url` sources. Nothing else uses the network.
  fetch:
    base_url: https://api.worldbank.org/v2
    # vintage: 2026-01-31 # pin a folder of data/raw/worldbank; by default, the newest

  # A series takes the first of its sources that is present; with `splice`, the later ones extend it.
  # One with no source present is unavailable: models then use the paper's ratio, or leave the observable out.
  #
  # The lines marked "#>", here and under `models`, are an example of bringing quarterly data: real GDP,
  # consumer prices and base money from three columns of a workbook whose row 2 holds codes. To use it,
  # delete each mark and its space.
  series:
    # ---- Building blocks
    real_gdp:
      label: {en: Real GDP, fa: تولید ناخالص داخلی حقیقی}
      units: {en: Constant prices, fa: به قیمت ثابت}
      measure: flow
      splice: growth
      seasonal: x13
      sources:
        #> - {file: data/raw/quarterly_1369_1395.xlsx, series: GDP, read: {sheet: Data, skip: 2}}
        - worldbank: NY.GDP.MKTP.KN
        - snapshot: weo.NGDP_R
        - snapshot: pwt.rgdpna
    cpi:
      label: {en: Consumer prices, fa: شاخص قیمت مصرف‌کننده}
      units: &index {en: Index, fa: شاخص}
      measure: price
      splice: growth
      seasonal: x13
      sources:
        #> - {file: data/raw/quarterly_1369_1395.xlsx, series: CPI, read: {sheet: Data, skip: 2}}
        - worldbank: FP.CPI.TOTL
        - snapshot: weo.PCPI
        - snapshot: wdi.cpi
    base_money: # only the Central Bank publishes it
      label: {en: Base money, fa: پایه پولی}
      units: {en: "Current prices, end of period", fa: به قیمت جاری، پایان دوره}
      measure: stock
      seasonal: x13
      sources:
        #> - {file: data/raw/quarterly_1369_1395.xlsx, series: MB, read: {sheet: Data, skip: 2}}
    population:
      label: {en: Population, fa: جمعیت}
      units: &persons {en: Persons, fa: نفر}
      measure: price # a mid-year figure: averaged, like a price
      splice: growth
      sources:
        - worldbank: SP.POP.TOTL
        - {snapshot: pwt.pop, scale: 1000000}
        - {snapshot: weo.LP, scale: 1000000}
    employment:
      label: {en: Employment, fa: اشتغال}
      units: *persons
      measure: price
      sources:
        - {snapshot: pwt.emp, scale: 1000000}
    brent:
      label: {en: Price of Brent oil, fa: قیمت نفت برنت}
      units: {en: US dollars a barrel, fa: دلار برای هر بشکه}
      measure: price
      sources:
        - snapshot: pink_sheet.brent
    us_cpi:
      label: {en: US consumer prices, fa: شاخص قیمت مصرف‌کننده آمریکا}
      units: *index
      measure: price
      sources:
        - snapshot: wdi.us_cpi

    # ---- Shares, all at current prices. In the snapshot, csh * pl / pl_gdpo undoes purchasing-power prices.
    consumption_share:
      label: {en: Private consumption over GDP, fa: نسبت مصرف خصوصی به تولید}
      units: &share {en: Share, fa: نسبت}
      measure: rate
      sources:
        - worldbank: NE.CON.PRVT.ZS / 100
        - snapshot: pwt.csh_c * pwt.pl_c / pwt.pl_gdpo
    capital_formation_share: # public and private, with inventories
      label: {en: Capital formation over GDP, fa: نسبت تشکیل سرمایه به تولید}
      units: *share
      measure: rate
      sources:
        - worldbank: NE.GDI.TOTL.ZS / 100
        - snapshot: pwt.csh_i * pwt.pl_i / pwt.pl_gdpo
    government_consumption_share:
      label: {en: Government consumption over GDP, fa: نسبت مصرف دولتی به تولید}
      units: *share
      measure: rate
      sources:
        - worldbank: NE.CON.GOVT.ZS / 100
        - snapshot: pwt.csh_g * pwt.pl_g / pwt.pl_gdpo
    government_share: # current and development spending together
      label: {en: Total government spending over GDP, fa: نسبت کل مخارج دولت به تولید}
      units: *share
      measure: rate
      sources:
        # WDI's budget series stop in 1388, but defence in rials and as a percent of spending imply the total.
        - worldbank: 100 * MS.MIL.XPND.CN / MS.MIL.XPND.ZS / NY.GDP.MKTP.CN
        - snapshot: weo.GGX / weo.NGDP
    investment_share: # domestic demand other than private consumption and total government spending
      label: {en: Non-government investment over GDP, fa: نسبت سرمایه‌گذاری غیردولتی به تولید}
      units: *share
      measure: rate
      sources:
        - formula: capital_formation_share + government_consumption_share - government_share
    exports_share: # oil included
      label: {en: Exports over GDP, fa: نسبت صادرات به تولید}
      units: *share
      measure: rate
      sources:
        - worldbank: NE.EXP.GNFS.ZS / 100
        - snapshot: pwt.csh_x * pwt.pl_x / pwt.pl_gdpo
    imports_share:
      label: {en: Imports over GDP, fa: نسبت واردات به تولید}
      units: *share
      measure: rate
      sources:
        - worldbank: NE.IMP.GNFS.ZS / 100
        - snapshot: -pwt.csh_m * pwt.pl_m / pwt.pl_gdpo
    labour_share:
      label: {en: Labour's share of income, fa: سهم نیروی کار از درآمد}
      units: *share
      measure: rate
      sources:
        - snapshot: pwt.labsh
    oil_share: # rents: all oil produced, at world prices, less its cost
      label: {en: Oil rents over GDP, fa: نسبت رانت نفت به تولید}
      units: *share
      measure: rate
      sources:
        - worldbank: NY.GDP.PETR.RT.ZS / 100
    defence_share:
      label: {en: Defence over government spending, fa: سهم مخارج دفاعی از مخارج دولت}
      units: *share
      measure: rate
      sources:
        - worldbank: MS.MIL.XPND.ZS / 100
    tax_share:
      label: {en: Taxes over GDP, fa: نسبت مالیات به تولید}
      units: *share
      measure: rate
      sources:
        - worldbank: GC.TAX.TOTL.CN / NY.GDP.MKTP.CN
    current_spending_share:
      label: {en: Current spending over GDP, fa: نسبت مخارج جاری دولت به تولید}
      units: *share
      measure: rate
      sources:
        - worldbank: GC.XPN.TOTL.CN / NY.GDP.MKTP.CN
    development_spending_share:
      label: {en: Development spending over GDP, fa: نسبت مخارج عمرانی دولت به تولید}
      units: *share
      measure: rate
      sources:
        - worldbank: GC.NFN.TOTL.CN / NY.GDP.MKTP.CN
    farm_share:
      label: {en: Agriculture's value added over GDP, fa: سهم ارزش افزوده کشاورزی از تولید}
      units: *share
      measure: rate
      sources:
        - worldbank: NV.AGR.TOTL.ZS / 100
    farm_employment_share:
      label: {en: Agriculture's share of employment, fa: سهم کشاورزی از اشتغال}
      units: *share
      measure: rate
      sources:
        - worldbank: SL.AGR.EMPL.ZS / 100

    # ---- Stocks over the same period's GDP. They have no `measure`: four quarters do not make a year's ratio.
    money_share:
      label: {en: Broad money over GDP, fa: نسبت نقدینگی به تولید}
      units: *share
      sources:
        - worldbank: FM.LBL.BMNY.CN / NY.GDP.MKTP.CN
    credit_share:
      label: {en: Credit to the private sector over GDP, fa: نسبت اعتبارات بخش خصوصی به تولید}
      units: *share
      sources:
        - worldbank: FM.AST.PRVT.GD.ZS / 100

    # ---- Real quantities per head. A share times real GDP is that component deflated by the GDP deflator.
    gdp:
      label: {en: GDP, fa: تولید ناخالص داخلی}
      units: &real_per_head {en: Constant prices per head, fa: سرانه، به قیمت ثابت}
      measure: flow
      per_head: true
      sources:
        - formula: real_gdp
    consumption:
      label: {en: Private consumption, fa: مصرف خصوصی}
      units: *real_per_head
      measure: flow
      per_head: true
      sources:
        - formula: consumption_share * real_gdp
    investment: # not built on investment_share, a remainder that swings with budget transfers
      label: {en: Capital formation, fa: تشکیل سرمایه}
      units: *real_per_head
      measure: flow
      per_head: true
      sources:
        - formula: capital_formation_share * real_gdp
    government:
      label: {en: Government consumption, fa: مصرف دولتی}
      units: *real_per_head
      measure: flow
      per_head: true
      sources:
        - formula: government_consumption_share * real_gdp
    exports:
      label: {en: Exports, fa: صادرات}
      units: *real_per_head
      measure: flow
      per_head: true
      sources:
        - formula: exports_share * real_gdp
    imports:
      label: {en: Imports, fa: واردات}
      units: *real_per_head
      measure: flow
      per_head: true
      sources:
        - formula: imports_share * real_gdp
    oil_revenue:
      label: {en: Oil rents, fa: رانت نفت}
      units: *real_per_head
      measure: flow
      per_head: true
      sources:
        - formula: oil_share * real_gdp
    non_oil_gdp:
      label: {en: GDP less oil rents, fa: تولید بدون رانت نفت}
      units: *real_per_head
      measure: flow
      per_head: true
      sources:
        - formula: (1 - oil_share) * real_gdp
    farm_output:
      label: {en: Agriculture's value added, fa: ارزش افزوده کشاورزی}
      units: *real_per_head
      measure: flow
      per_head: true
      sources:
        - formula: farm_share * real_gdp
    current_spending:
      label: {en: Current spending, fa: مخارج جاری دولت}
      units: *real_per_head
      measure: flow
      per_head: true
      sources:
        - formula: current_spending_share * real_gdp
    development_spending:
      label: {en: Development spending, fa: مخارج عمرانی دولت}
      units: *real_per_head
      measure: flow
      per_head: true
      sources:
        - formula: development_spending_share * real_gdp
    defence_spending:
      label: {en: Defence spending, fa: مخارج دفاعی}
      units: *real_per_head
      measure: flow
      per_head: true
      sources:
        - formula: defence_share * government_share * real_gdp
    deposits: # broad money stands in: WDI has no series of deposits
      label: {en: Deposits (broad money), fa: سپرده‌ها (نقدینگی)}
      units: *real_per_head
      measure: stock
      per_head: true
      sources:
        - formula: money_share * real_gdp
    loans:
      label: {en: Credit to the private sector, fa: اعتبارات بخش خصوصی}
      units: *real_per_head
      measure: stock
      per_head: true
      sources:
        - formula: credit_share * real_gdp
    farm_employment:
      label: {en: Employment in agriculture, fa: اشتغال کشاورزی}
      units: {en: Workers per head, fa: شاغلان، سرانه}
      measure: price
      per_head: true
      sources:
        - formula: farm_employment_share * employment

    # ---- Prices and rates of change
    oil_price: # annual, because US prices are
      label: {en: Real price of Brent oil, fa: قیمت حقیقی نفت برنت}
      units: {en: 2010 US dollars a barrel, fa: دلار سال ۲۰۱۰ برای هر بشکه}
      measure: price
      sources:
        - {formula: brent, frequency: annual, deflate: us_cpi, scale: 100}
    inflation:
      label: {en: Inflation, fa: تورم}
      units: &log_change {en: Log change on the previous period, fa: تغییر لگاریتمی نسبت به دوره قبل}
      sources:
        - formula: log(cpi / previous(cpi))
    inflation_yoy:
      label: {en: "Inflation, year on year", fa: تورم نقطه به نقطه}
      units: {en: Log change on a year earlier, fa: تغییر لگاریتمی نسبت به یک سال قبل}
      measure: rate
      splice: level
      sources:
        - {formula: log(cpi / year_ago(cpi)), frequency: quarterly}
        - snapshot: log(1 + wfp.inflation / 100)
    gross_inflation:
      label: {en: Gross annual inflation, fa: تورم ناخالص سالانه}
      units: {en: Ratio to the previous year, fa: نسبت به سال قبل}
      sources:
        - {formula: cpi / previous(cpi), frequency: annual}
    money_growth:
      label: {en: Growth of base money, fa: رشد پایه پولی}
      units: *log_change
      sources:
        - formula: log(base_money / previous(base_money))
