"""Reading the results that the schedule's author calculated, so that the audit can compare them with Sendan's."""
