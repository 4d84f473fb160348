using Springwood.Cli;
using Springwood.Cli.Find;

if (args is ["find" or "errors", ..])
{
    WarmUp.Start();
}

return CommandLine.Run(args, Terminal.OfProcess());
