"""What runs the course. It holds none of the course's text, which is in notebooks/.

exercises/ marks answers, handouts/ publishes the lessons, and delivery/ brings them to a student. The
modules beside them serve all three.
"""
