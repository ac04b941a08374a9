"""The aphid peak at each point of a sweep, among individuals and in the twin.

coccinella run patch-ant-benefit
python examples/peaks.py output/patch-ant-benefit
"""

import sys

import polars as pl


def peaks(folder: str) -> pl.DataFrame:
    agents = (
        pl.read_parquet(f"{folder}/runs")
        .group_by("point")
        .agg(mean=pl.col("aphids_peak").mean(), sd=pl.col("aphids_peak").std())
    )
    twin = (
        pl.read_parquet(f"{folder}/twin_totals").group_by("point").agg(twin=pl.col("aphids").max())
    )
    points = pl.read_parquet(f"{folder}/points")
    return points.join(agents, on="point").join(twin, on="point").sort("point")


if __name__ == "__main__":
    print(peaks(sys.argv[1]).write_csv(float_precision=2), end="")
