"""Verdicts on steps, kept between runs, so that an edit costs only the steps that it bears on."""
