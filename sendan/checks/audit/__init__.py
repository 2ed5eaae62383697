"""The results that a schedule's author worked out, set beside Sendan's. Nothing here changes a verdict."""
