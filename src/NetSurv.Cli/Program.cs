using System.Runtime.InteropServices;
using System.Text;
using NetSurv.Cli;
using NetSurv.Cli.Frame;
using NetSurv.IO;

// Nothing is worth finishing after an interrupt: files are only ever renamed into place, so dropping the unfinished ones is enough.
static void Stop(PosixSignalContext signal)
{
    signal.Cancel = true;
    AtomicFile.AbandonAll();
    Console.Error.WriteLine("\nInterrupted.");
    Environment.Exit(signal.Signal == PosixSignal.SIGINT ? ExitCode.Interrupted : ExitCode.Terminated);
}

using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var termination = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
using var output = Console.OpenStandardOutput();
using var messages = new StreamWriter(Console.OpenStandardError(), new UTF8Encoding(false)) { AutoFlush = true };
return Application.Run(args, new Terminal(output, messages, ShowsProgress: !Console.IsErrorRedirected));
