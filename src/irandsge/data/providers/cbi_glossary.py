"""English names of economic terms, and the Persian that the Bank's catalogue may use for them.

The list is model-made. A line is `English | English: Persian | Persian`.
"""

_TERMS = """
gdp | gross domestic product | output: تولید ناخالص داخلی | محصول ناخالص داخلی
gnp | gross national product: تولید ناخالص ملی
national accounts: حساب های ملی
national income: درآمد ملی
value added: ارزش افزوده
real | constant | constant prices: قیمت های ثابت | قیمت ثابت
nominal | current prices: قیمت های جاری | قیمت جاری
current: جاری
deflator: شاخص ضمنی
consumption: مصرف | هزینه های مصرفی | هزینه مصرف
investment | capital formation | gfcf: تشکیل سرمایه | سرمایه گذاری
capital stock: موجودی سرمایه
capital: سرمایه
inventories | inventory: موجودی انبار
saving: پس انداز
depreciation: استهلاک
machinery: ماشین آلات
private: خصوصی | غیردولتی
government | public | state: دولت
household: خانوار
budget | fiscal: بودجه | وضع مالی دولت
tax | taxation: مالیات
revenue | income: درآمد
spending | expenditure | expense: هزینه | پرداخت | مخارج
development: عمرانی | تملک دارایی های سرمایه ای
deficit: کسری | تراز عملیاتی
subsidy | subsidies: یارانه
debt | claim | liabilities: بدهی
bond | securities: اوراق
export: صادرات
import: واردات
trade: بازرگانی | تجارت
balance: تراز | موازنه
balance of payments: موازنه پرداخت | تراز پرداخت
current account: حساب جاری
foreign | external: خارجی
asset: دارایی
reserve: ذخایر | سپرده قانونی
net: خالص
gross: ناخالص
total: کل | جمع
oil | petroleum | crude: نفت
non oil | nonoil: غیرنفتی | بدون نفت
gas: گاز
energy: انرژی
electricity: برق
production: تولید
agriculture | farm: کشاورزی
industry | manufacturing: صنعت | صنایع | صنعتی
mining: معدن | معادن
service: خدمات
transport: حمل و نقل
construction | building: ساختمان
housing | house: مسکن
rent: اجاره | کرایه
land: زمین
money: پول | نقدینگی
broad money | liquidity | m2: نقدینگی
narrow money | m1: پول
quasi money: شبه پول
base money | monetary base | m0: پایه پولی
currency | cash: اسکناس
deposit: سپرده
credit | loan | lending: تسهیلات | بدهی بخش غیردولتی
bank: بانک
central bank: بانک مرکزی
interest | interest rate: نرخ سود
exchange rate | fx: نرخ ارز | دلار
dollar | usd: دلار
euro: یورو
free market | parallel: غیررسمی | بازار آزاد
official: رسمی
gold | coin: طلا | سکه
stock market | share | equity: بورس | سهام
price: قیمت | بهای
cpi | consumer price | inflation: بهای کالاها و خدمات مصرفی | قیمت مصرف کننده | تورم
ppi | producer price: بهای تولیدکننده | قیمت تولیدکننده
food: خوراکی
index: شاخص
rate: نرخ
growth: رشد
population: جمعیت
employment | labour | labor: اشتغال | شاغل | نیروی انسانی
unemployment: بیکاری
participation: مشارکت
wage: دستمزد | مزد
gini: جینی
urban: شهری
rural: روستایی
tehran: تهران
"""

GLOSSARY = {
    english: persian.split(" | ")
    for names, persian in (line.split(": ") for line in _TERMS.strip().splitlines())
    for english in names.split(" | ")
}
