// What the page says, in the operator's words. A tone is idle, busy, good, warn or bad.

const STATES = {
  received: ['Fitting', 'busy'],
  fitted: ['Waiting', 'busy'],
  held: ['Held', 'warn'],
  delivering: ['Sending', 'busy'],
  delivered: ['Delivered', 'good'],
  finished: ['Finished', 'good'],
  refused: ['Refused', 'bad'],
  cancelled: ['Cancelled', 'idle'],
  aborted: ['Aborted', 'bad'],
};

const HOLDS = {
  approval: ['Needs approval.', 'Look at the picture, then release or cancel it.'],
  age: ['Waited too long.', 'If the table is as it was when scanned, release it. If not, cancel and scan again.'],
  unknown: ['Check the cutter.', 'If it has this job, or has cut it, cancel.'],
  doubt: ['In doubt.', 'Mend it, or release it if the path is right.'],
  edit: ['Edited.', 'Look at the picture, then release or cancel it.'],
  abort: ['After an abort.', 'The cut before was aborted. Clear the table and check the plate, then release.'],
  upload: ['From a file.', 'Check its size and its place on the table, then release or cancel it.'],
  repeat: ['Same file again.', 'An earlier job came from this file. Release only if this is to be cut as well.'],
};

const OMISSIONS = {
  burr: 'Burr or nick left out',
  speck: 'Speck left out',
  dropout: 'Unmeasured patch taken as solid',
  ragged: 'Ragged points left out',
  gap: 'Gap bridged',
  uncut: 'Stays uncut: the torch cannot reach it',
};

export const stateWords = state => STATES[state];
export const holdHeadline = hold => HOLDS[hold] ? HOLDS[hold][0] : 'Held.';

// In a history, these two name what was done and not what comes next.
export const stepName = state => ({received: 'Received', fitted: 'Fitted'})[state] || stateWords(state)[0];

export const count = number => number.toLocaleString('en');
export const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? '' : 's'}`;
export const millimetres = value => `${value >= 100 ? count(Math.round(value)) : Number(value.toFixed(4))} mm`;
export const length = value => `${value.toFixed(2)} mm`;
export const capital = text => text.charAt(0).toUpperCase() + text.slice(1);
export const sentence = text => capital(text).replace(/[^.!?]$/, '$&.');
export const clock = time => new Date(time).toLocaleTimeString('en-GB');
export const dayAndClock = time =>
  `${new Date(time).toLocaleDateString('en-GB', {day: 'numeric', month: 'short'})} ${clock(time)}`;

// Both times are the daemon's, so a panel with a wrong clock still tells the truth.
export function since(time, now) {
  const minutes = Math.floor((Date.parse(now) - Date.parse(time)) / 60000);
  if (minutes < 1) return '';
  if (minutes < 120) return `${minutes} min`;
  return minutes < 48 * 60 ? `${Math.floor(minutes / 60)} h` : `${Math.floor(minutes / (24 * 60))} days`;
}

export const ago = (time, now) => since(time, now) ? `${since(time, now)} ago` : 'just now';

// The marks keep right-to-left text in one name from reordering the other.
export const scanName = job => [job.id, job.scanner].filter(Boolean).map(name => `\u2068${name}\u2069`).join(' from ');

const sizeWords = ({size}) => size ? `${size[0].toFixed(1)} \u00d7 ${size[1].toFixed(1)} mm` : '';

function duration(seconds) {
  const whole = Math.max(1, Math.round(seconds));
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor(whole % 3600 / 60)} min`;
}

// What to check against the table before a release, as [name, value].
export function cutFacts(job) {
  const {material, cut} = job;
  return [
    ['Material', material || 'default'],
    ['Feed', cut && `${count(cut.feed)} mm/min`],
    ['Kerf', cut && (cut.kerf ? millimetres(cut.kerf) : 'none')],
    ['Size', sizeWords(job)],
    ['Time', cut && `about ${duration(cut.seconds)}`],
  ].filter(([, value]) => value);
}

export const omissionWords = ({kind, size}) => `${OMISSIONS[kind] || capital(kind)}, ${length(size)}`;

export const failureWords = ({status, message}) => status ? sentence(message) :
  'No answer from scancut, so it may or may not have been done. Trying again cannot do it twice.';

// A re-send adds a later step in the same state.
const entryReason = job => (job.history.find(step => step.state === job.state) || job).reason;

export const refusalOf = job => job.state === 'refused' ? entryReason(job) : null;

function explainHold(job) {
  const [headline, advice] = HOLDS[job.hold];
  if (job.refitting) return ['Fitting.', 'The edits are saved, and are being applied.', 'busy'];
  if (job.reason.startsWith('the edit was not applied')) return ['Not changed.', sentence(job.reason), 'bad'];
  return [headline, job.hold === 'unknown' ? `${advice} ${sentence(job.reason)}` : advice, 'warn'];
}

// Why a job is where it is, as [headline, explanation, tone]; null if there is nothing to explain.
export function explain(job) {
  if (job.state === 'held') return explainHold(job);
  if (job.state === 'refused') return ['Refused.', sentence(entryReason(job)), 'bad'];
  if (job.state === 'aborted') return ['Aborted.', `${sentence(entryReason(job))} It may be cut in part.`, 'bad'];
  if (job.state === 'cancelled') return ['', sentence(entryReason(job)), 'idle'];
  if (job.waiting) return ['Waiting.', sentence(job.waiting), 'busy'];
  return job.state === 'fitted' ? ['Waiting.', 'It is ready, and goes to the cutter in its turn.', 'busy'] : null;
}

function cancelQuestion(job) {
  return {title: `Cancel job ${job.job}?`, label: 'Yes, cancel', danger: true, text: job.hold === 'unknown' ?
    'scancut will not send it. If the cutter already has it, this does not stop the cutter.' :
    'It will not be sent to the cutter. The jobs behind it move up.'};
}

function releaseQuestion(job) {
  const doubts = job.fit ? job.fit.doubts : 0;
  return {title: `Release job ${job.job}?`, label: 'Yes, release', facts: cutFacts(job),
    warning: doubts ? `It still has ${plural(doubts, 'doubt')}, and will be cut as the picture shows.` : '',
    text: job.hold === 'unknown' ?
      'The cutter may already have this job. If it does, releasing cuts the part twice. Check the cutter first.' :
      'It goes to the cutter when its turn comes. Check that the right plate is on the table.'};
}

function resendQuestion(job) {
  const fate = job.edits.length ? 'It keeps its edits, and is held.' : 'It goes to the cutter unless it is held.';
  const again = job.state === 'aborted' ? 'It was cut in part. The new job cuts it all, from the start.' :
    'The part will be cut a second time.';
  return {title: `Send job ${job.job} again?`, label: 'Yes, send', warning: job.delivered_at ? again : '',
    text: `Its scan becomes a new job, fitted with the present settings. ${fate}`};
}

// The question before an action, as confirm.js takes it.
export const question = (job, action) =>
  ({name: scanName(job), ...{cancel: cancelQuestion, release: releaseQuestion, resend: resendQuestion}[action](job)});
