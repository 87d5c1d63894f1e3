"""Routes that speak the protocols of gateways to language models: LiteLLM and Dify.

A gateway sends a conversation again with each turn, and an answer again as it grows. So only a
new turn is counted, and a call or an answer is stored once at most.
"""
