namespace Springwood.Conda;

public sealed class WorkflowTests
{
    [Fact]
    public void Actionlint_finds_no_fault_in_the_workflows()
    {
        string[] workflows = Directory.GetFiles(Repository.PathOf(".github/workflows"));

        using var lint = new ChildProcess(Repository.Root, [Path.Combine(CondaEnvironment.Path, "bin/actionlint"), .. workflows]);

        Assert.NotEmpty(workflows);
        Assert.Equal("", lint.Succeed());
    }
}
