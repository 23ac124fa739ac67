using System.Text;
using NetSurv.Cli;
using NetSurv.Cli.Frame;

// Standard error comes first. If it is closed, whatever is opened next takes its number, and must not be sent the messages.
bool showsProgress = !Console.IsErrorRedirected;
using var messages = TextWriter.Synchronized(
    new StreamWriter(StandardStream.ForMessages(Console.OpenStandardError), new UTF8Encoding(false)) { AutoFlush = true });
using var output = StandardStream.ForResults(Console.OpenStandardOutput);
using var signals = new Signals(messages);
return Application.Run(args, new Terminal(output, messages, showsProgress));
