"""The ratios as SVG bars, on a logarithmic scale that starts where we are level with the fastest peer."""

import math
from collections.abc import Callable
from html import escape

from page import thread_count
from race import Row

WIDTH = 820
LEFT = 290
RIGHT = 770
TOP = 72
BAR = 11
GAP = 8
COLOURS = ["#1f5fa8", "#e08a1e", "#3a8f5a", "#8a4fa8"]


def chart(rows: list[Row], threads: list[int]) -> str:
    ratios = [timing.ratio for row in rows for timing in row.timings.values() if timing.ratio]
    low = math.floor(math.log2(min([0.5, *ratios])))
    high = math.ceil(math.log2(max([2, *ratios])))
    pitch = BAR * len(threads) + GAP
    bottom = TOP + pitch * len(rows)

    def x(ratio: float) -> float:
        return LEFT + (RIGHT - LEFT) * (math.log2(ratio) - low) / (high - low)

    parts = [box(0, 0, WIDTH, bottom + 10, "white"), *legend(threads)]
    for ratio in (2.0**power for power in range(low, high + 1)):
        parts.append(box(x(ratio) - 0.5, TOP - 6, 1, bottom - TOP + 4, "#222" if ratio == 1 else "#ddd"))
        parts.append(text(x(ratio), TOP - 12, f"{ratio:g}" if ratio >= 1 else f"1/{1 / ratio:g}", "middle"))
    for index, row in enumerate(rows):
        parts += bars(row, TOP + pitch * index, x)
    size = f'width="{WIDTH}" height="{bottom + 10}" viewBox="0 0 {WIDTH} {bottom + 10}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" fill="#222">'
    return "\n".join([head, *parts, "</svg>\n"])


def legend(threads: list[int]) -> list[str]:
    parts = [text(LEFT, 18, "Our speed over that of the fastest other library", size=14)]
    for index, count in enumerate(threads):
        left = LEFT + 120 * index
        parts += [
            box(left, 29, BAR, BAR, COLOURS[index % len(COLOURS)]),
            text(left + 16, 39, thread_count(count)),
        ]
    return parts


def bars(row: Row, top: float, x: Callable[[float], float]) -> list[str]:
    parts = [text(LEFT - 36, top + BAR * len(row.timings) / 2 + 4, row.title, "end")]
    for index, timing in enumerate(row.timings.values()):
        if ratio := timing.ratio:
            y = top + BAR * index
            left = x(min(ratio, 1))
            right = x(max(ratio, 1))
            parts.append(box(left, y, right - left, BAR - 1, COLOURS[index % len(COLOURS)]))
            at, anchor = (right + 4, "start") if ratio >= 1 else (left - 4, "end")
            parts.append(text(at, y + BAR - 2, f"{ratio:.{1 if ratio >= 1 else 2}f}", anchor, 10))
    return parts


def box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" fill="{colour}"/>'


def text(x: float, y: float, words: str, anchor: str = "start", size: int = 12) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" font-size="{size}">{escape(words)}</text>'
