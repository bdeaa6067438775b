"""Draws predicted against measured figures as SVG, on logarithmic axes."""
import math
from dataclasses import dataclass

SIDE, MARGIN = 190, 50  # pixels
COLOURS = {"linux": "#0072b2", "mglru": "#d55e00"}
TOLERANCE = 1.1


@dataclass
class Panel:
    title: str
    points: list[tuple[int, int, str]]  # measured, predicted, policy


def text(x: float, y: float, words: str, more: str = 'text-anchor="middle"') -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {more}>{words}</text>'


def label_of(power: int) -> str:
    return f"{10 ** (power % 3)}{('', 'k', 'M', 'G')[power // 3]}"


def panel_of(panel: Panel) -> list[str]:
    points = [point for point in panel.points if min(point[:2]) > 0]
    low = math.floor(math.log10(min(min(point[:2]) for point in points)))
    high = math.ceil(math.log10(max(max(point[:2]) for point in points)))

    def along(value: float) -> float:
        return SIDE * (math.log10(value) - low) / (high - low)

    band = along(TOLERANCE * 10**low)
    shapes = [f'<polygon points="0,{SIDE} 0,{SIDE - band:.1f} {SIDE - band:.1f},0 {SIDE},0 '
              f'{SIDE},{band:.1f} {band:.1f},{SIDE}" fill="#ddd"/>',
              f'<rect width="{SIDE}" height="{SIDE}" fill="none" stroke="#888"/>',
              text(SIDE / 2, -8, panel.title, 'text-anchor="middle" font-weight="bold"'),
              text(SIDE / 2, SIDE + 32, "Linux")]
    for power in range(low, high + 1):
        shapes += [text(along(10**power), SIDE + 15, label_of(power)),
                   text(-4, SIDE - along(10**power) + 4, label_of(power), 'text-anchor="end"')]
    return shapes + [f'<circle cx="{along(real):.1f}" cy="{SIDE - along(ours):.1f}" r="3" '
                     f'fill="{COLOURS[policy]}" fill-opacity="0.8"/>'
                     for real, ours, policy in points]


def svg_of(panels: list[Panel]) -> str:
    width, height = len(panels) * (SIDE + MARGIN) + MARGIN, SIDE + 90
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
             'font-family="sans-serif" font-size="12">',
             f'<rect width="{width}" height="{height}" fill="white"/>',
             text(-28 - SIDE / 2, 16, "pagelab", 'text-anchor="middle" transform="rotate(-90)"')]
    for place, panel in enumerate(panels):
        lines += [f'<g transform="translate({MARGIN + 12 + place * (SIDE + MARGIN)},28)">', *panel_of(panel), "</g>"]
    legend = " ".join(f'<tspan fill="{colour}">● {policy}</tspan>' for policy, colour in COLOURS.items())
    return "\n".join([*lines, text(width / 2, height - 8, legend + " — the grey band is within 10 %"), "</svg>\n"])
