"""From demands to sections: briefs, schedules, capacity design, remedies and regions."""
