"""What a text has set up by the time it comes to a step: definitions, laws and notation."""
