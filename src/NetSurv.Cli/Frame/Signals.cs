using System.Runtime.InteropServices;
using NetSurv.IO;

namespace NetSurv.Cli.Frame;

/// <summary>Sees to it that a signal leaves no temporary file.</summary>
internal sealed class Signals : IDisposable
{
    /// <summary>SIGXCPU and SIGXFSZ, which have these numbers on Linux and macOS alike.</summary>
    private const int ProcessorTimeLimit = 24, FileSizeLimit = 25;

    /// <summary>A process that a signal ends exits with this plus the signal's number.</summary>
    private const int EndedBySignal = 128;

    private readonly List<PosixSignalRegistration> registrations = [];
    private readonly TextWriter messages;

    public Signals(TextWriter messages)
    {
        this.messages = messages;
        StopOn(PosixSignal.SIGHUP, number: 1);
        StopOn(PosixSignal.SIGINT, number: 2);
        StopOn(PosixSignal.SIGQUIT, number: 3);
        StopOn(PosixSignal.SIGTERM, number: 15);
        if (OperatingSystem.IsWindows())
            return;
        StopOn((PosixSignal)ProcessorTimeLimit, ProcessorTimeLimit);

        // Once this signal is caught, the write fails like any other, and is reported with the file's name.
        registrations.Add(PosixSignalRegistration.Create((PosixSignal)FileSizeLimit, signal => signal.Cancel = true));
    }

    public void Dispose() => registrations.ForEach(registration => registration.Dispose());

    /// <summary>Nothing is worth finishing: files are only ever renamed into place, so dropping the unfinished ones is enough.</summary>
    private void StopOn(PosixSignal kind, int number) => registrations.Add(PosixSignalRegistration.Create(kind, signal =>
    {
        signal.Cancel = true;
        AtomicFile.AbandonAll();
        messages.WriteLine("\nInterrupted.");
        Environment.Exit(EndedBySignal + number);
    }));
}
