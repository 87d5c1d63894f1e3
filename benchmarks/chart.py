"""Draws the performance page's chart as an SVG."""

_COLOURS = {"Wordguard": "#2563eb", "with homophones": "#93b4f5"}
_BAR_ROOM = 420
_ROW = 20


def bar_chart(results: dict[str, dict[str, float]]) -> str:
    """Draw a group of bars for each lexicon: the longer, the more characters a second."""
    fastest = min(min(seconds.values()) for seconds in results.values())
    shapes = ['<text x="10" y="22" font-weight="bold">Million characters a second</text>']
    y = 34
    for lexicon, seconds in results.items():
        shapes.append(f'<text x="10" y="{y + 14}">{lexicon}</text>')
        for name, taken in seconds.items():
            width = round(_BAR_ROOM * fastest / taken)
            colour = _COLOURS.get(name, "#9ca3af")
            shapes += [
                f'<text x="250" y="{y + 14}" text-anchor="end">{name}</text>',
                f'<rect x="258" y="{y + 2}" width="{width}" height="16" fill="{colour}"/>',
                f'<text x="{264 + width}" y="{y + 14}">{1 / taken:.0f}</text>',
            ]
            y += _ROW
        y += _ROW // 2
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="730" height="{y}" '
            'font-family="sans-serif" font-size="13" fill="#111827">',
            '<rect width="100%" height="100%" fill="white"/>',
            *shapes,
            "</svg>\n",
        ]
    )
