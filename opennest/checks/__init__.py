"""Is this layout safe to cut?"""
