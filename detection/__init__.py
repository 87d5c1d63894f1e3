"""What is done with the lexicon: matching, policies, clients and the detection API."""
