from detection.admin import clients, policies, reviews

__all__ = ["clients", "policies", "reviews"]
