"""What a study asks for, and the pipelines that it compares."""
