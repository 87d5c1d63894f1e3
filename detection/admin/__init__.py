from detection.admin import clients, policies, reviews, samples

__all__ = ["clients", "policies", "reviews", "samples"]
