# Every setting of this study. docs/reference/config.md lists the keys.
version: 1

# All random draws derive from this number.
seed: 1404

# The models to run. A shipped model needs only its name; keys under it override workflow/models/NAME/model.yaml.
models:
  agriculture:
  bank_credit:
  core: # our own model; it needs the quarterly data of `make fetch` to say much
  defence:
    # scenarios:
    #   persistent_oil: {extends: data, parameters: {rho_oil: 0.9}}
    # sweeps:
    #   oil_financing: {parameter: s_oil, values: [0.2, 0.4, 0.6]}
  monetary_regimes:
  oil_fund:
  # my_model: models/my_model.mod

# docs/estimation.md explains these. A model can override them under its own `estimation`.
estimation:
  # preset: paper # six random-walk chains of 1,650,000 draws
  # sampler: smc # for a posterior with several peaks; or random_walk
  # chains: 4 # one job each
  # max_draws: 80000 # chains go on until they converge, or have this many draws each
  # draws: 8000 # exactly this many a chain instead; raising it extends the chains
  # update: true # when the data change, reweight the last posterior instead of starting again

report:
  languages: [en, fa]
  # all_formats: true # every figure as PDF and SVG too, and for phones
  # chain_plots: true # the traces and Brooks-Gelman plots of every parameter

# docs/data.md explains every key below.
data:
  # Jalali years (1370) or quarters (1370Q1). Without `end`, each series runs as far as it goes.
  sample:
    start: 1367

  # hp, one_sided_hp, linear, hamilton, growth (demeaned) or demean.
  filters:
    moments: hp
    estimation: growth # model and data then pass through the same transformation
    smoothing: 1600 # on quarters; years get 1600 / 4^4 = 6.25, which cuts the same frequencies

  # `make fetch` (or `snakemake --cores 1 fetch`) downloads the sources below. A run never uses the network.
  fetch:
    cbi_url: https://tsdview.cis.cbi.ir/backend/api/
    base_url: https://api.worldbank.org/v2
    imf_url: https://api.imf.org/external/sdmx/2.1
    fred_url: https://fred.stlouisfed.org/graph/fredgraph.csv
    # mirror: ../downloads # on a blocked network: a folder of the files that `irandsge addresses` lists
    # vintage: 2026-01-31 # use the data as it stood after that day's fetch; by default, the newest

  # A series takes the first of its sources that is present; with `splice`, the later ones extend it.
  # One with no source present is unavailable: models then use the paper's ratio, or leave the observable out.
  # `irandsge find WORDS` searches the Central Bank's database, and prints a source to paste here.
  # Quarters come before years, and among each, official feeds before individuals' copies and the snapshot.
  series:
    # ---- Building blocks
    real_gdp:
      label: {en: Real GDP, fa: تولید ناخالص داخلی حقیقی}
      units: {en: Constant prices, fa: به قیمت ثابت}
      measure: flow
      splice: growth
      seasonal: x13
      sources:
        - feed: https://raw.githubusercontent.com/amirabadimm/iran-housing-data/32696adc7a7e2f34bed64aec534da40b8e13aa4f/data/raw/macro/external_data_analysis_20260722/iran_gdp_quarterly_nominal_real_1399_1404.csv
          series: real_gdp_constant_1400_billion_rial
          publisher: Statistical Centre of Iran
          <<: &housing_data {compiler: amirabadimm/iran-housing-data, terms: Not known, optional: true}
        # The workbook has three parts, with their own base years and seasons. Annual figures set their levels.
        - <<: &workbook
            url: https://raw.githubusercontent.com/PedramDavoudi/Forecast-Toolbox/25d7a15a8af30a41853706a5de669c379d84c6ee/Input/Data.xlsx
            sha256: 284674e760fbc319c5977bccda1d78ba97ff97c92b09d4318a48c42cb66c3ae9
            read: {sheet: Data, skip: 2}
            publisher: Central Bank of Iran
            compiler: PedramDavoudi/Forecast-Toolbox
            terms: No licence is stated
            optional: true
          series: GDP
          start: 1390
          end: 1393
        - {<<: *workbook, series: GDP, start: 1394, publisher: Agency not stated}
        - {<<: *workbook, series: GDP, end: 1389, publisher: A researcher's splice}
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
        - cbi: 3505fc25-6651-8f09-e063-4ceaa8c0b336 # towns only, from 1400
        - feed: https://raw.githubusercontent.com/amirabadimm/iran-housing-data/32696adc7a7e2f34bed64aec534da40b8e13aa4f/data/raw/macro/external_data_analysis_20260722/iran_cpi_inflation_monthly_1399_1404.csv
          series: cpi_index_1400_100
          publisher: Statistical Centre of Iran
          <<: *housing_data
        # The World Bank's months gain 6% on the Bank's index in 1390, and the IMF's may share the fault.
        - {imf: "IMF.STA,CPI/IRN.CPI._T.IX.M", start: 1395Q3}
        - <<: &world_bank_prices
            url: https://raw.githubusercontent.com/RamtinGhiami/iran-inflation-data/baf89964f47d3045aa7e6b23e321c1c50189335a/data/sources/wb_inflation_monthly.csv
            sha256: b97685db656d9067d1f6468eadbe450cbff30ecdf3f26c09a4c972cdcefce6a9
            series: cpi_headline_wb
            publisher: World Bank inflation database
            <<: &inflation_data
              {compiler: RamtinGhiami/iran-inflation-data, terms: No licence is stated, optional: true}
          start: 1395Q3
        - {<<: *workbook, series: CPI, end: 1395Q3} # its last row is a guess
        - {<<: *world_bank_prices, end: 1395Q2} # months for the workbook's quarters
        - snapshot: weo.PCPI
        - worldbank: FP.CPI.TOTL # calendar years, so behind the IMF's Iranian years
        - snapshot: wdi.cpi
    broad_money:
      label: {en: Broad money, fa: نقدینگی}
      units: &rials {en: "Billion rials, end of period", fa: میلیارد ریال، پایان دوره}
      measure: stock
      splice: level
      seasonal: x13
      breaks: [1392M12] # a change of coverage: it grows 11% in that month, and 3% to 5% in other years' Esfand
      sources:
        - cbi: 3505fc25-6097-8f09-e063-4ceaa8c0b336
        - feed: https://raw.githubusercontent.com/amirabadimm/iran-housing-data/32696adc7a7e2f34bed64aec534da40b8e13aa4f/data/cleaned/macro/money_and_credit/cbi_macro_liquidity_q.csv
          series: value
          scale: 1000
          publisher: Central Bank of Iran
          <<: *housing_data
        - feed: https://raw.githubusercontent.com/amirabadimm/iran-housing-data/bfc2d211b376c60dcb04165f6922ae8ae3f76b73/data/standardized/macroeconomic_environment/liquidity/cbi_selected_economic_indicators_monetary_credit_monthly/monthly_liquidity.csv
          series: liquidity_thousand_billion_rials
          scale: 1000
          start: 1393Q3 # its 1385/08 and 1393/04 are wrong
          publisher: Central Bank of Iran, monthly bulletins
          <<: *housing_data
        - {<<: *workbook, series: M2}
    base_money:
      label: {en: Base money, fa: پایه پولی}
      units: *rials
      measure: stock
      splice: level
      seasonal: x13
      sources:
        - cbi: 3505fc25-6014-8f09-e063-4ceaa8c0b336 # defined anew from 1399Q4
        - {<<: *workbook, series: MB}
    private_credit: # the banking system's claims on the non-government sector
      label: {en: Credit to the private sector, fa: بدهی بخش غیردولتی به نظام بانکی}
      units: *rials
      measure: stock
      seasonal: x13
      breaks: [1392M12] # as in broad money
      sources:
        - cbi: 3505fc25-6094-8f09-e063-4ceaa8c0b336
    exchange_rate:
      label: {en: Free-market dollar, fa: نرخ دلار در بازار آزاد}
      units: {en: "Rials a US dollar, period average", fa: ریال برای هر دلار، میانگین دوره}
      measure: price
      splice: level
      sources:
        - cbi: 3505fc25-6694-8f09-e063-4ceaa8c0b336 # from 1400
        - cbi: 3505fc25-62f3-8f09-e063-4ceaa8c0b336 # the years before
        # TGJU's dollar stands still in late 1394, while its dirham rises as the workbook's dollar does.
        - {<<: *workbook, series: USD, end: 1395Q3} # its last row is a guess, 23% above the market
        - url: https://raw.githubusercontent.com/RamtinGhiami/iran-inflation-data/baf89964f47d3045aa7e6b23e321c1c50189335a/data/sources/tgju_monthly.csv
          sha256: b4c15f50e9fb00bce2b3d38e4ef0176417d6bbdc0bb0f2025a8a96840877559a
          series: usd_free_market
          publisher: TGJU
          <<: *inflation_data
        - url: https://raw.githubusercontent.com/RohamHosseini1/iran-in-data/db133176bf1616bf08916b61bddf0efba2a4b192/data/processed/iran_trade_institutions_fx_series/usd_irr_parallel_rate_daily_2011_2026.csv
          sha256: 060fe9c2b41aae3aa27dd7242f355aa8664b6c59d0401079d89448d033967abc
          series: close # the days
          read: {periods_in: date_jalali}
          start: 1395Q4
          publisher: TGJU
          <<: &iran_in_data
            {compiler: RohamHosseini1/iran-in-data, terms: "CC BY 4.0; the publisher's terms apply", optional: true}
    interest_rate: # set by the market: up to 10 points above the interbank rate, so never splice the two
      label: {en: Treasury-bill yield, fa: بازده اسناد خزانهٔ اسلامی}
      units: {en: Percent a year, fa: درصد در سال}
      measure: rate
      sources:
        - feed: https://raw.githubusercontent.com/amirabadimm/iran-housing-data/32696adc7a7e2f34bed64aec534da40b8e13aa4f/data/raw/macro/external_data_analysis_20260722/iran_risk_free_rate_ikhza_monthly_jalali_1399_1404.csv
          series: risk_free_rate_ikhza_pct # the compiler's medians of each month's trades
          publisher: Tehran Securities Exchange Technology Management
          <<: *housing_data
    unemployment:
      label: {en: Urban unemployment, fa: نرخ بیکاری شهری}
      units: {en: Percent of the urban labour force, fa: درصد جمعیت فعال شهری}
      measure: rate
      seasonal: x13
      sources:
        - feed: https://raw.githubusercontent.com/amirabadimm/iran-housing-data/32696adc7a7e2f34bed64aec534da40b8e13aa4f/data/cleaned/macro/labor_market/cbi_macro_urban_unemployment_rate_q.csv
          series: value
          start: 1384 # the quarters before a gap in 1383 are too few to adjust
          publisher: Central Bank of Iran
          <<: *housing_data
    oil_exports: # with gas and oil products, from the balance of payments
      label: {en: Oil exports, fa: صادرات نفت}
      units: {en: Million US dollars, fa: میلیون دلار}
      measure: flow
      sources:
        - url: https://raw.githubusercontent.com/RohamHosseini1/iran-in-data/fadcc71ced43ed0ff5db6d47dc40695adbc60f6e/data/processed/iran_trade_oil_enrich_series/cbi_balance_of_payments_trade_oil_1375_1401.csv
          sha256: 1283ab967fc52094eab9093c204ed7a7556ccb51390b1d97d911ff5c515fa801
          series: iran_bop_exports_oil_musd
          read: {calendar: jalali}
          publisher: Central Bank of Iran
          <<: *iran_in_data
    oil_export_volume:
      label: {en: Volume of oil exports, fa: حجم صادرات نفت}
      units: {en: Barrels a day, fa: بشکه در روز}
      measure: price # a daily rate: averaged, like a price
      splice: level
      sources:
        - <<: &oil_volumes
            url: https://raw.githubusercontent.com/RohamHosseini1/iran-in-data/fadcc71ced43ed0ff5db6d47dc40695adbc60f6e/data/processed/iran_energy_data_portal_series/oil_production_exports_quarterly_2000_2016.csv
            sha256: c8ff016697ec037b6ebcd7bd69c7fc05d67848de6f7abcefd7dffc832e67c1e3
            series: oil_export_kbd
            read: {calendar: jalali}
            scale: 1000
            publisher: Central Bank of Iran (Iran Data Portal)
            <<: *iran_in_data
          end: 1390
        - {<<: *oil_volumes, start: 1392}
        # The file repeats the year's average in each quarter of 1391.
        - {<<: *oil_volumes, start: 1391, end: 1391, frequency: annual}
    oil_output: # the EIA's rounded estimates, without condensate. An edition of its Outlook holds four years
      label: {en: Crude oil output, fa: تولید نفت خام}
      units: {en: Barrels a day, fa: بشکه در روز}
      measure: price
      splice: level
      sources:
        - feed: https://www.eia.gov/outlooks/steo/xls/STEO_m.xlsx
          <<: &eia
            series: copr_IR
            read: {sheet: 3dtab}
            scale: 1000000
            publisher: US Energy Information Administration
            terms: Public domain
            optional: true
        - url: https://raw.githubusercontent.com/leachandrew/EIA-STEO/d12aa693e68b875d884eb67a24e20fd9d6134de0/data/steo_mar_26.xlsx
          sha256: 0cd3cb78a681757e1ad954e20e061fd04e4e8d14099ab24d9554620c0204badf
          compiler: leachandrew/EIA-STEO
          <<: *eia
        - url: https://raw.githubusercontent.com/leachandrew/EIA-STEO/d12aa693e68b875d884eb67a24e20fd9d6134de0/data/steo_jan_24.xlsx
          sha256: 663ee3c648d2e88dad48dd1efd2557df99c811afe4afcc2094ed92c988fb53a9
          <<: &old_eia {compiler: leachandrew/EIA-STEO, read: {sheet: 3ctab}, <<: *eia}
        - url: https://raw.githubusercontent.com/leachandrew/EIA-STEO/d12aa693e68b875d884eb67a24e20fd9d6134de0/data/steo_jan_20.xlsx
          sha256: a5195b682e7fb4f2ed192d2357524d5a5bf50b4ddeda8bceba9d71196cced539
          <<: *old_eia
        - url: https://raw.githubusercontent.com/leachandrew/EIA-STEO/d12aa693e68b875d884eb67a24e20fd9d6134de0/data/steo_jan_16.xlsx
          sha256: ab88b91bbd10378d56629cc7b97bfc5fc59b26ac7d0e1e89fa65dd950dcbb1ec
          <<: *old_eia
        - url: https://raw.githubusercontent.com/leachandrew/EIA-STEO/d12aa693e68b875d884eb67a24e20fd9d6134de0/data/steo_jan_12.xls
          sha256: 80ceaba368dbdfe213f0d3c8f6d3309e329d0a26bba28d502b851fb8114613d8
          <<: *old_eia
        - url: https://raw.githubusercontent.com/leachandrew/EIA-STEO/d12aa693e68b875d884eb67a24e20fd9d6134de0/data/steo_jan_08.xls
          sha256: 9b89697c5bfcc1fa8ee066708a815ea5cae130414eda0f266621b25e0d62fe4c
          <<: *old_eia
    oil_production:
      label: {en: Oil production, fa: تولید نفت}
      units: {en: Terawatt-hours, fa: تراوات‌ساعت}
      measure: flow
      sources:
        - url: https://raw.githubusercontent.com/RohamHosseini1/iran-in-data/fadcc71ced43ed0ff5db6d47dc40695adbc60f6e/data/raw/owid/energy/oil-production-by-country.csv
          sha256: 6b5ea575f236e04416d14df69c11f4bb26a1fe092c1fd69fcfd8f912c39acab7
          year: calendar
          publisher: Our World in Data
          <<: *iran_in_data
    export_volume: # in the snapshot, so it can stand in for oil exports before a fetch
      label: {en: "Volume of all exports, oil and other", fa: حجم کل صادرات، نفتی و غیرنفتی}
      units: *index
      measure: flow
      sources:
        - {snapshot: weo.TX_RPCH, chain: true}
    population:
      label: {en: Population, fa: جمعیت}
      units: &persons {en: Persons, fa: نفر}
      measure: price # a mid-year figure: averaged, like a price
      splice: growth
      sources:
        - worldbank: SP.POP.TOTL
        # To 1404, so that an old World Bank download in a mirror does not cut short every series per head.
        - feed: https://raw.githubusercontent.com/RamtinGhiami/iran-inflation-data/baf89964f47d3045aa7e6b23e321c1c50189335a/data/raw/worldbank_SP.POP.TOTL.json
          publisher: World Bank WDI (2026-07-13)
          <<: *inflation_data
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
      splice: level
      sources:
        - {fred: MCOILBRENTEU, publisher: US Energy Information Administration}
        - feed: https://raw.githubusercontent.com/datasets/oil-prices/main/data/brent-monthly.csv
          publisher: US Energy Information Administration
          compiler: datasets/oil-prices
          terms: Public domain (PDDL)
          optional: true
        - snapshot: pink_sheet.brent
    us_cpi:
      label: {en: US consumer prices, fa: شاخص قیمت مصرف‌کننده آمریکا}
      units: *index
      measure: price
      fill_months: true # October 2025 has no figure, and each month comes out later than Brent's
      sources:
        - {fred: CPIAUCSL / 2.18056, publisher: US Bureau of Labor Statistics} # 2010 = 100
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
      breaks: [{period: 1393, size: 6.9}] # that of broad money; WDI's stocks are those of December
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
      label: {en: GDP per head less oil rents, fa: تولید سرانه بدون رانت نفت}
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
      label: {en: Deposits (broad money) per head, fa: سپرده‌های سرانه (نقدینگی)}
      units: *real_per_head
      measure: stock
      per_head: true
      sources:
        - formula: money_share * real_gdp
    loans:
      label: {en: Credit per head to the private sector, fa: اعتبارات سرانهٔ بخش خصوصی}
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
    oil_price: # quarterly where US prices are, which is after a fetch
      label: {en: Real price of Brent oil, fa: قیمت حقیقی نفت برنت}
      units: {en: 2010 US dollars a barrel, fa: دلار سال ۲۰۱۰ برای هر بشکه}
      measure: price
      sources:
        - formula: 100 * brent / us_cpi
    real_oil_exports:
      label: {en: Real oil exports, fa: صادرات حقیقی نفت}
      units: {en: Million 2010 US dollars, fa: میلیون دلار سال ۲۰۱۰}
      measure: flow
      sources:
        - formula: 100 * oil_exports / us_cpi
    export_earnings_proxy: # stands in for real_oil_exports before a fetch
      label: {en: Real oil price times the volume of all exports, fa: حاصل‌ضرب قیمت حقیقی نفت در حجم کل صادرات}
      units: *index
      measure: flow
      sources:
        - formula: oil_price * export_volume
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
