def assert_reads_back(pipeline, program):
    """Before and after each pass, the tree has a text with no escape, which reads as that tree."""
    for step in pipeline.steps(program):
        for stage, tree in (step.by.source, step.before), (step.by.target, step.after):
            text = stage.show(tree)
            assert "\\" not in text
            assert stage.parse(text) == tree
