"""Everything that writes clients, policies, stored texts and daily counts."""
