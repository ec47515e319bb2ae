import assert from 'node:assert/strict';
import { parseCsv } from '../../src/formats/csv/recording';
import { TEMPERATURE, VOLTAGE } from '../../src/formats/units';

const read = (text, options) => parseCsv(text, 'in.csv', { dimension: VOLTAGE, ...options });
const POINTS = { times: [0, 4e6, 8e6], values: [0.5, 2.5, 0.25] };
const EVERY = { interval: 4e6 };

/** Three rows under a heading. In `row`, I is the index, S and M the time in s and ms, and V and W the value in V and mV. */
function file(heading, row) {
  const rows = POINTS.values.map((volts, index) => {
    const cells = { I: index, S: (4 * index) / 1000, M: 4 * index, V: volts, W: 1000 * volts };
    return row.replace(/[ISMVW]/g, (letter) => cells[letter]);
  });
  return [heading, ...rows].join('\n');
}

function readsAll(...files) {
  for (const [heading, row, options] of files) assert.deepEqual(read(file(heading, row), options), POINTS, heading);
}

describe('a CSV file', () => {
  it('may have an index, as pandas, R and loggers write it', () => {
    readsAll(
      [',timestamp,voltage', 'I,S,V'],
      ['Unnamed: 0,Zeit (ms),U', 'I,M,V'],
      [',Unnamed: 0,time,v', 'I,I,S,V'],
      ['"","elapsed","v"', '"I",S,V'],
      ['#,timeMs,v', 'I,M,V'],
      ['time,index,v', 'S,I,V'],
      ['nr,v,Zeit', 'I,V,S'],
      ['v,time,', 'V,S,I'],
      [',voltage', 'S,V'],
      [',voltage', 'I,V', EVERY],
      [',0', 'I,V', EVERY],
      ['index,mV', 'I,W', EVERY],
      ['time,mV', 'I,W', EVERY],
      [',0,1', 'I,S,V', { time: '2' }],
    );
  });

  it('gives its units in many ways', () => {
    const times = ['timeMs', 'TimeMS', 'timems', 'timestamp_ms', 'Zeit in ms', 'millis', 'ms since boot', 'x [ms]'];
    readsAll(...[...times, 'Temps (millisecondes)', 't/ms'].map((heading) => [`n,${heading},v`, 'I,M,V']));
    readsAll(...['voltageMv', 'adc0mV', 'ch1_mV', 'millivolts', 'U [mV] raw'].map((each) => [`t,${each}`, 'S,W']));
    readsAll(['time (ms) U (mV)', 'M W'], ['# time (ms),U (mV)', 'M,W'], ['t,H1', 'S,V'], ['H1,v', 'S,V']);
    assert.deepEqual(read(file('T (°C),time', 'V,S'), { dimension: TEMPERATURE }), POINTS);
    assert.deepEqual(read(file('T,time', 'V,S'), { dimension: TEMPERATURE }), POINTS);
  });

  it('may give dates, times of day or durations, which count from the first row', () => {
    readsAll(
      ['timestamp,v', '2024-02-29 23:59:59.00M,V'],
      [',v', '2024-03-01T08:00:00.00M+01:00,V'],
      [',t,v', 'I,0 days 00:00:00.00M000,V'],
      ['timestamp,v', '1709280000.00M,V'],
      ['timestamp_ms,v', '170928000000M,V'],
      ['Uhrzeit;U', '9:30:00,00M;V'],
    );
    assert.deepEqual(read('2024-02-29 23:59:59,1\n2024-03-01 02:00:01+02:00,2').times, [0, 2e9]);
  });

  it('may come from an oscilloscope', () => {
    const settings = 'Model,MDO3014\n\nSample Interval,0.004,,Sample Interval,0.004\nRecord Length,3,,Record Length,3';
    readsAll(
      ['X,CH1,Start,Increment,\nSequence,Volt,-6.0e-03,4.0e-03,', 'I,V,'],
      ['X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-6.0e-03,4.0e-03', 'I,3.3,V,', { column: 'CH2' }],
      ['CH1(V),t0 = -25s, tInc = 4e-03s,', 'V,,'],
      [`${settings}\nTIME,CH1,,TIME,CH2`, 'S,V,,1I,3'],
      [`${settings}\nTIME,CH1,,TIME,CH2`, '1I,3,,S,V', { column: 'CH2' }],
      [`${settings}\nTIME,CH1`, 'S,V', EVERY],
      ['Horizontal Units,ms\nVertical Units,mV\nLabel,\nProbe,1\nTIME,CH1', 'M,W'],
      ['Time [s],Channel 0,Channel 1', 'S,V,1.5'],
    );
    const tds = 'Record Length,3.0e+00,,-0.004,0.5,\nSample Interval,4.0e-03,,0.000,2.5,\n,,,0.004,0.25,';
    assert.deepEqual(read(tds), POINTS);
  });

  it("plays Saleae's digital export as steps between logic levels", () => {
    assert.deepEqual(read('Time [s],Channel 0\n0.000000000,1\n0.001000000,0\n0.003000000,1'), {
      times: [0, 1e6, 1e6, 3e6, 3e6],
      values: [3.3, 3.3, 0, 0, 3.3],
    });
  });

  it('names a doubt, and is read once the script settles it', () => {
    const doubts = [
      ['', 'I,S,V', /column 1 could hold the times, or number the rows.*"time 2"/, { time: '2' }],
      [',x,y', 'I,S,V', /column 1 seems to number the rows.*"time 2"/, { time: 'x' }],
      [',voltage', 'I,V', /seems to number the rows.*"every 1ms"/, EVERY],
      ['time,v', 'I,S,V', /line 2: there are more cells than headings/, { time: '2', column: '3' }],
      ['x,run time,v', '1I,S,V', /column 1 \("x"\) or column 2 \("run time"\)/, { time: 'run time' }],
      ['x,v,time2', '1I,V,S', /column 1 \("x"\) or column 3/, { time: '3', column: 'v' }],
      ['t,sample,v', 'S,I,V', /"sample"\) could hold the values.*"column 3"/, { column: '3' }],
      ['t,I (mA),U (V)', 'S,7,V', /"I \(mA\)"\) has the unit of something else.*"column 3"/, { column: 'U' }],
    ];
    for (const [heading, row, message, options] of doubts) {
      assert.throws(() => read(file(heading, row)), message);
      assert.deepEqual(read(file(heading, row), options), POINTS);
    }
    assert.throws(() => read(file('', 'I,V'), EVERY), /seems to number the rows.*"column 2"/);
    assert.throws(() => read(file('', 'V,S'), { column: '1' }), /cannot hold both/);
  });

  it('is refused for times or units that would be misread', () => {
    assert.throws(() => read(file('time (ticks),v', 'M,V')), /is in "ticks"/);
    assert.throws(() => read(file('t,temp (°F)', 'S,V'), { dimension: TEMPERATURE }), /is in "°f"/);
    assert.throws(() => read(file('timestamp,a,b', '01/02/2024 8:0I,I,V')), /line 2: "01\/02\/2024 8:00" is not a n/);
    assert.throws(() => read(file('time,v', '1 Jan 2024 8:00:0I,V')), /line 2: .* nor a time such as/);
    assert.throws(() => read(file('time,v', '45352.5I,V')), /could be a spreadsheet's date/);
    assert.throws(() => read(file(',time', 'I,S')), /the value is missing/);
    assert.throws(() => read('t (ms),v\n0,1\n"1,200",2'), /"," in "1,200" could mark decimals or thousands/);
    assert.throws(() => read('t (ms);v\n0;0,5\n1.200;2'), /"\." in "1.200" could mark decimals or thousands/);
    assert.throws(() => read('time,v\n0,1\n0,5,1,25'), /line 3: there are more cells/);
  });

  it('is not in doubt for ordinary names that look like an index, a time or a unit', () => {
    readsAll(
      ['t,sample', 'S,V'],
      ['x,rise time', 'S,V'],
      ['t,Channel A,Channel B', 'S,V,1'],
      ['t,A,B', 'S,V,1'],
      ['t,T,RH', 'S,V,1'],
      ['t,min,max', 'S,V,3'],
      ['ADC 1', 'V', EVERY],
      ['Time series\nx,y', 'S,V'],
      ['t,v', 'S,V,note'],
    );
    assert.deepEqual(read('0,1,5\n1,3,5\n2,2,5').times, [0, 1e9, 2e9]);
  });
});
