def pytest_collectstart(collector):
    """Have nbval compare a picture's alt text and key numbers, but not the pixels inside its HTML."""
    if hasattr(collector, "sanitize_patterns"):
        collector.sanitize_patterns[r'<img src="data:image/png;base64,[^"]*" width="\d+"'] = "<img"
