using NetSurv.Cli;

namespace NetSurv.Tests.Cli;

public sealed class CommandListTests
{
    [Fact]
    public void AFirstWordGetsOnlyItsOwnCommand()
    {
        foreach (var command in CommandList.Create().Subcommands)
            Assert.Equal(command.Name, Assert.Single(CommandList.Create(command.Name).Subcommands).Name);
    }
}
