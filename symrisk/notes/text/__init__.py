"""What the text says: its sentences, its chains of steps, and what it states about symbols."""
