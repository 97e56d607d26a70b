"""Which size of sheet makes an order cheapest? Each size is nested as a task of its own."""

from concurrent.futures import ProcessPoolExecutor

import opennest

PRICES = {(1000, 500): 21.0, (1250, 625): 30.0, (1500, 750): 47.0}

if __name__ == "__main__":
    parts = opennest.built_in("flange", 24), opennest.built_in("l", 16)
    settings = opennest.NestSettings(spacing=6, seconds=0.5)
    jobs = [opennest.Job(parts, (opennest.Stock(*size, cost=price),), settings) for size, price in PRICES.items()]
    with ProcessPoolExecutor(2) as executor:
        for (width, height), result in zip(PRICES, opennest.nest_all(jobs, executor), strict=True):
            score = result.score
            print(f"{width} x {height}: {score.sheets} sheets, {score.utilisation:.0%} used, cost {score.cost}")
