"""Every book's mean quoted spread on every day of an archive: spark-submit spark_spreads.py ARCHIVE"""
import sys

from pyspark.sql import SparkSession

# Spark has no time in nanoseconds, and reads ours as integers.
spark = SparkSession.builder.config("spark.sql.legacy.parquet.nanosAsLong", "true").getOrCreate()
spark.read.parquet(f"{sys.argv[1]}/md.bbo").createOrReplaceTempView("bbo")

# A side that is empty or not known has no price, and a book may cross in an auction.
spreads = spark.sql("""
    select tradingDay, instrumentId, emm, sum(spread * nanos) / sum(nanos) as spread
    from (
        select *, askPrice - bidPrice as spread,
            lead(eventTime) over (partition by tradingDay, instrumentId, emm order by offset) - eventTime as nanos
        from bbo
    )
    where spread > 0 and nanos > 0
    group by tradingDay, instrumentId, emm
    order by tradingDay, instrumentId, emm
""")
for row in spreads.collect():
    print(*row)
